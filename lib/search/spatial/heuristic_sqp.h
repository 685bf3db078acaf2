/* Local optima, by sequential quadratic programming: NLopt's SLSQP. */
#ifndef MOP_SEARCH_SPATIAL_HEURISTIC_SQP_H
#define MOP_SEARCH_SPATIAL_HEURISTIC_SQP_H

#include "search/spatial/candidate.h"

/*
 * Moves the real variables of an evaluated candidate, within `bounds` and the leaves that it is in, towards a
 * local optimum that meets the rows. Offers the points that it passes. Returns the work that this took.
 */
size_t heuristic_sqp(struct candidate *candidate, const struct interval *bounds, struct incumbent *incumbent);

#endif
