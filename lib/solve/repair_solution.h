/* From a solver's values, which are rounded and within its tolerances, to a point that the model admits. */
#ifndef MOP_SOLVE_REPAIR_SOLUTION_H
#define MOP_SOLVE_REPAIR_SOLUTION_H

#include "solve/answer.h"

/*
 * Keeps the point's leaves. Short numbers may cost half the gap, and what is broken is mended whatever that
 * costs. Where nothing helps, the values stay. answer_load_backend must have succeeded.
 */
struct answer repair_solution(const struct program *program, const struct grid *grid, double *point,
                              const struct context *context);

#endif
