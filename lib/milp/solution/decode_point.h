/* From the columns of a solution back to a point of the model, whichever formulation they are of. */
#ifndef MOP_MILP_SOLUTION_DECODE_POINT_H
#define MOP_MILP_SOLUTION_DECODE_POINT_H

#include "milp/solution/solution.h"
#include "model/cells/grid.h"

/*
 * Builds the grid that the MILP was written on, and returns a point in the cells that the solver chose, with
 * its values where they have columns. Warns if the solution is fractional, or disagrees with the model's
 * bounds or faces. NULL if its columns are not this model's. The caller frees the point, and in any case the
 * grid.
 */
double *solution_decode(const struct solution *solution, const struct program *program, struct grid *grid,
                        const struct context *context, struct error *error);

#endif
