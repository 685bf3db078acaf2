/*
 * The objective at a point, from the sums of the ties' trees. It is for heuristics, which vary those sums
 * without evaluating the model, and it ignores rounding.
 */
#ifndef MOP_SEARCH_NONLINEAR_FORWARD_H
#define MOP_SEARCH_NONLINEAR_FORWARD_H

#include "search/nonlinear/nonlinear.h"

/*
 * The objective's linear terms, times the task's sign. `trees` has, by row, what the trees add to the form of
 * a tie. Sets the auxiliary variables of the point.
 */
double forward_score(const struct nonlinear *nonlinear, const double *trees, double *point);

#endif
