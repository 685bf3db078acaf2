/*
 * lib/milp turns a program into a MILP (formulation/), writes that for outside solvers (export/), and reads
 * their solutions back (solution/).
 *
 * This header has optimisation-based bound tightening (OBBT) for the factors of products, whose bounds no
 * relaxation can do without.
 */
#ifndef MOP_MILP_OBBT_H
#define MOP_MILP_OBBT_H

#include "base/context.h"
#include "model/linear/propagate_products.h"

/*
 * Sets the bounds of each variable of the auxiliary model, whose program this is: those declared, narrowed
 * by propagation, and by LPs where that leaves a factor unbounded. Fails if one still is, naming it, and with
 * FAULT_NO_POINT if the constraints are proved to conflict, or the time runs out.
 */
MUST_CHECK bool obbt_bounds(const struct auxiliary_model *auxiliary, const struct program *program,
                            const struct context *context, struct interval *bounds, struct error *error);

#endif
