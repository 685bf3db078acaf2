/*
 * Adaptive partitioning. The MIP back end solves a piecewise polyhedral relaxation (lib/relax) for a bound, a
 * local search from its solution gives a point, and the pieces are refined around that solution, until the
 * two meet.
 */
#ifndef MOP_SEARCH_SPATIAL_PIECEWISE_SEARCH_H
#define MOP_SEARCH_SPATIAL_PIECEWISE_SEARCH_H

#include "search/task.h"

/* The task must have auxiliary variables, and want one point. */
MUST_CHECK bool piecewise_search(const struct task *task, struct outcome *outcome, struct error *error);

#endif
