/*
 * Fixed variables, and outputs that are constant, go into the coefficients and the constants of the sums that
 * read them. A variable keeps its bounds, and so needs no postsolve.
 *
 * Dual fixing finds more of them. A variable that no block tests, and that nothing keeps from one of its
 * bounds, is best at that bound.
 */
#ifndef MOP_PRESOLVE_FIXED_VARIABLES_H
#define MOP_PRESOLVE_FIXED_VARIABLES_H

#include "presolve/reduction.h"

size_t presolve_fold_fixed(struct presolver *presolver);
size_t presolve_fix_dominated(struct presolver *presolver);

#endif
