/* Short numbers for the variables of products, which no LP can move. */
#ifndef MOP_SOLVE_SHORTEN_NUMBERS_H
#define MOP_SOLVE_SHORTEN_NUMBERS_H

#include "model/cells/grid.h"

/*
 * Rounds the first `most` real variables that are `tied` to the fewest digits that keep their ranges and the
 * constraints.
 */
void shorten_point(const struct grid *grid, const run_list *ranges, const bool *tied, size_t most,
                   double *point);

#endif
