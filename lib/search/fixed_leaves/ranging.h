/* Ranging: how far a point can move without changing any block's value. */
#ifndef MOP_SEARCH_FIXED_LEAVES_RANGING_H
#define MOP_SEARCH_FIXED_LEAVES_RANGING_H

#include "model/cells/grid.h"

/*
 * Returns a set of cells for each variable, with `point` in their product and every block constant on it.
 * For a number it is one run. The variables are widened in turn, each as far as those before it allow.
 */
NEVER_NULL run_list *ranging_find(const struct grid *grid, const double *point);

/* Takes NULL too. */
void ranging_free(const struct grid *grid, run_list *ranges);

#endif
