/* Short numbers for the variables of products, which no LP can move. */
#ifndef MOP_SOLVE_SHORTEN_NUMBERS_H
#define MOP_SOLVE_SHORTEN_NUMBERS_H

#include "base/tuning.h"
#include "model/cells/grid.h"

/*
 * Rounds real variables that are `tied` to the fewest digits that keep their ranges and the constraints, for
 * as many as the tuning allows.
 */
void shorten_point(const struct grid *grid, const run_list *ranges, const bool *tied,
                   const struct tuning *tuning, double *point);

#endif
