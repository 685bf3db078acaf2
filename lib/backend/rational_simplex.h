/*
 * The revised primal simplex method in GMP's rationals, for the LPs that floating point cannot decide. It
 * starts from the basis that floating point ended with, and so takes few steps.
 *
 * Decimal data are rounded when they are read. So rows that conflict are widened once by DATA_ROUNDING,
 * unless a strict end takes part in the conflict; and a gain along an endless edge counts only if it exceeds
 * the rounding of its terms.
 */
#ifndef MOP_BACKEND_RATIONAL_SIMPLEX_H
#define MOP_BACKEND_RATIONAL_SIMPLEX_H

#include "backend/lp_data.h"
#include "base/context.h"

/*
 * After LP_OPTIMAL and LP_UNBOUNDED, the vertex is the exact one, rounded; after LP_OPTIMAL, `least` is its
 * cost, rounded down. After LP_INFEASIBLE, the duals are a Farkas ray, rounded. LP_UNKNOWN if the time or
 * `work_limit` runs out first; a unit of that takes about 50 ns.
 */
enum lp_status rational_simplex(const struct lp_data *data, const struct context *context, size_t work_limit,
                                struct lp_vertex *vertex, double *least);

#endif
