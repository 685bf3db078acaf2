/*
 * The likely sizes of a program's variables. A poor guess costs time in an LP, but cannot change an answer.
 */
#ifndef MOP_MODEL_LINEAR_MAGNITUDES_H
#define MOP_MODEL_LINEAR_MAGNITUDES_H

#include "model/cells/grid.h"
#include "model/linear/propagate.h"

/*
 * A power of two for each variable, which the caller frees. `bounds` are what the rows imply. `sums`, by
 * output, holds what the blocks may add up to, and may be NULL.
 */
NEVER_NULL double *variable_magnitudes(const struct program *program, const struct grid *grid,
                                       const struct interval *bounds, const struct interval *sums);

#endif
