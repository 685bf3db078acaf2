/*
 * A solver's word is about the file, which has margins and is read with tolerances. A brief search of the
 * model itself decides what may be said of that.
 */
#ifndef MOP_SOLVE_CROSS_CHECK_H
#define MOP_SOLVE_CROSS_CHECK_H

#include "milp/solution/solution.h"

/*
 * The best point that mopsolve's engines find in a moment, or NULL. Features may be missing if one is in
 * `like`. The caller frees it.
 */
double *cross_check_search(const struct model *model, const double *like, const struct context *context);

/*
 * `error` has the solver's verdict. It stands if the file can be trusted, or if the search proves it.
 * Otherwise it becomes a FAULT_INPUT that says what is known.
 */
void cross_check_infeasible(const struct program *program, const struct context *context,
                            struct error *error);

/* Warns if the file had no safe epsilon, or if the search finds a clearly better point. */
void cross_check_optimum(const struct solution *solution, const struct program *program, double *point,
                         const struct context *context);

#endif
