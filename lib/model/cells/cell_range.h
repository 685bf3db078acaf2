/*
 * The values of a run of cells of a number, as the bounds of an LP. A threshold is strict by one double,
 * unless it is 0.
 */
#ifndef MOP_MODEL_CELLS_CELL_RANGE_H
#define MOP_MODEL_CELLS_CELL_RANGE_H

#include "base/interval.h"
#include "model/cells/grid.h"

/* An end is infinite where the variable has none. */
struct interval cell_range(const struct grid *grid, uint32_t variable, struct run run);

/* Which of those ends are next to a value that belongs to another cell, and that a row may well name. */
struct strictness cell_strictness(const struct grid *grid, uint32_t variable, struct run run);

/*
 * For printing: the range with its open ends moved in by a power of ten, about `share` of the threshold. For
 * a threshold of 0 it is that share of `unit`.
 */
struct interval cell_range_inset(const struct grid *grid, uint32_t variable, struct run run, double share,
                                 double unit);

#endif
