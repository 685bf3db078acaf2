/* The consecutive-ones problem, by the method of Fulkerson and Gross. */
#ifndef MOP_CONVEX_CONSECUTIVE_ONES_H
#define MOP_CONVEX_CONSECUTIVE_ONES_H

#include "model/cells/runs.h"

/*
 * A place for each of `count` cells at which each of the distinct sets is a run; the caller frees them. NULL
 * if there are none, or if there are so many thousands of sets that comparing all pairs would take too long.
 */
uint32_t *consecutive_ones_order(const cells_list *sets, uint32_t count);

#endif
