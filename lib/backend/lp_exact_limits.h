/*
 * A closed limit is rounded outwards when a constant is moved into it, so that no point is lost. But that
 * rounding must not carry a value across a strict end. This undoes it, and lets rationals decide.
 */
#ifndef MOP_BACKEND_LP_EXACT_LIMITS_H
#define MOP_BACKEND_LP_EXACT_LIMITS_H

#include "backend/lp_data.h"
#include "base/context.h"

/* Whether the rows are proved to conflict once their limits are exact. The search starts at the vertex. If
 * so, it sets a multiplier for each row, the Farkas ray. */
bool exact_limits_conflict(const struct lp_data *data, const struct lp_vertex *vertex,
                           const struct context *context, double *ray);

#endif
