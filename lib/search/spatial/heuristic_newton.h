/*
 * One Newton step, by an LP, from a point that nearly meets the rows to one that meets them but for rounding.
 */
#ifndef MOP_SEARCH_SPATIAL_HEURISTIC_NEWTON_H
#define MOP_SEARCH_SPATIAL_HEURISTIC_NEWTON_H

#include "search/spatial/candidate.h"

/*
 * Does nothing unless the evaluated candidate is near the rows, and beats the incumbent by more than the gap.
 * Returns its work.
 */
size_t heuristic_newton(const struct candidate *candidate, struct incumbent *incumbent);

#endif
