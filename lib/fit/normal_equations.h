/* The normal equations of a sparse least-squares problem, solved by CHOLMOD's Cholesky factorisation. */
#ifndef MOP_FIT_NORMAL_EQUATIONS_H
#define MOP_FIT_NORMAL_EQUATIONS_H

#include "base/number.h"

/* The loss u' M u - 2 r' u. Starts zeroed, with `rhs` then given a 0 for each unknown. */
struct normal_equations {
    number_list rhs;           /* r */
    VECTOR(int) rows, columns; /* the upper triangle of M; repeats add up */
    number_list values;
};

/* Adds to one entry of M. Its mirror image takes a call of its own. */
void normal_equations_add(struct normal_equations *normal, size_t row, size_t column, double value);

/* Adds weight * (u[a] - u[b])^2 to the loss. */
void normal_equations_add_difference(struct normal_equations *normal, size_t a, size_t b, double weight);

/* Overwrites `rhs` with the best u. Fails unless M is positive definite. */
MUST_CHECK bool normal_equations_solve(struct normal_equations *normal, struct error *error);
void normal_equations_free(struct normal_equations *normal);

#endif
