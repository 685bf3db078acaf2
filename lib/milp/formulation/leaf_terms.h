/*
 * Faces whose values have terms. Each gets its own copy of the variables that it reads, which is 0 unless the
 * face holds (Balas), and the copies add up to the variables. That is exact for linear terms. Other terms get
 * a weight for each control point, which gives the convex hull of a multilinear leaf.
 */
#ifndef MOP_MILP_FORMULATION_LEAF_TERMS_H
#define MOP_MILP_FORMULATION_LEAF_TERMS_H

#include "milp/formulation/block_formulation.h"

/*
 * Appends to `sum` what the terms of the piece's faces add, over the columns. Its faces must be a
 * decomposition. Fails if a variable that they read is unbounded, or if they are too large.
 */
MUST_CHECK bool leaves_add_terms(struct piece *piece, entry_list *sum, struct error *error);

/* Whether the optimum of the MILP is sure to be the model's, as far as the leaves go. */
bool leaves_are_exact(const struct model *model);

#endif
