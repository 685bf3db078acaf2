/* The normal equations of a sparse least-squares problem, solved by CHOLMOD's Cholesky factorisation. */
#ifndef MOP_FIT_NORMAL_EQUATIONS_H
#define MOP_FIT_NORMAL_EQUATIONS_H

#include "base/number.h"

/* The loss u' M u - 2 r' u. Starts zeroed, with `sides` then given a 0 for each unknown. */
struct normal {
    number_list sides;         /* r */
    VECTOR(int) rows, columns; /* the upper triangle of M; repeats add up */
    number_list values;
};

/* Adds to one entry of M. Its mirror image takes a call of its own. */
void normal_add(struct normal *normal, size_t row, size_t column, double value);

/* Adds weight * (u[a] - u[b])^2 to the loss. */
void normal_add_difference(struct normal *normal, size_t a, size_t b, double weight);

/* Overwrites `sides` with the best u. Fails unless M is positive definite. */
MUST_CHECK bool normal_solve(struct normal *normal, struct error *error);
void normal_free(struct normal *normal);

#endif
