/*
 * Iterative refinement: one more solve with the same basis takes a vertex and its duals to their last digits.
 */
#ifndef MOP_BACKEND_LP_REFINEMENT_H
#define MOP_BACKEND_LP_REFINEMENT_H

#include "backend/simplex.h"

/* The vertex must be the simplex's last. It stays as it is if the back end cannot factorise the basis. */
void refine_vertex(struct simplex *simplex, const struct lp_data *data, struct lp_vertex *vertex);

#endif
