/*
 * Values for hidden variables that only several rows together determine, such as the weights of a convex
 * hull.
 */
#ifndef MOP_SEARCH_FIXED_LEAVES_HIDDEN_VALUES_H
#define MOP_SEARCH_FIXED_LEAVES_HIDDEN_VALUES_H

#include "base/context.h"
#include "model/model.h"

/*
 * Gives them the best values that an LP finds beside the point's other values. The point stays as it is if
 * there are none, or the model is not linear.
 */
void hidden_values_solve(const struct model *model, const struct context *context, double *point);

#endif
