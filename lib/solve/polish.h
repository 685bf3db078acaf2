/* Short numbers for the variables that rows tie together. */
#ifndef MOP_SOLVE_POLISH_H
#define MOP_SOLVE_POLISH_H

#include "model/cells/grid.h"
#include "model/linear/program.h"

/* What a point may give up in the objective's form for the sake of short numbers, and when the time is up. */
struct polish_budget {
    double loss, time_limit;
};

/*
 * Moves the real variables that linear terms read, within their `leeway`, to values that are short, well
 * inside the rows and cells, and as good but for the allowance. A point that breaks the
 * rows a little is mended. Where none of that can be done, the point stays. coin_load must have succeeded.
 */
void polish_point(const struct program *program, const struct grid *grid, const run_list *ranges,
                  struct polish_budget budget, double *point);

/* The same for a model with linear leaves: the slopes of those that the point is in count as linear terms. */
void polish_in_leaves(const struct grid *grid, const run_list *ranges, struct polish_budget budget,
                      double *point);

#endif
