/* Short numbers for the variables that rows tie together. */
#ifndef MOP_SOLVE_POLISH_H
#define MOP_SOLVE_POLISH_H

#include "base/context.h"
#include "model/cells/grid.h"
#include "model/linear/program.h"

/*
 * Moves the real variables that linear terms read, within their `ranges`, to values that are short, well
 * inside the rows and cells, and worse in the objective's form by no more than `most_loss`. A point that
 * breaks the rows a little is mended. Where none of that can be done, the point stays. lp_load_backend must
 * have succeeded.
 */
void polish_point(const struct program *program, const struct grid *grid, const run_list *ranges,
                  double most_loss, const struct context *context, double *point);

/* The same for a model with linear leaves: the slopes of those that the point is in count as linear terms. */
void polish_in_leaves(const struct grid *grid, const run_list *ranges, double most_loss,
                      const struct context *context, double *point);

#endif
