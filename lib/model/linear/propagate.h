/*
 * Activity-based bound propagation: each term of a linear row is at most the limit, less the least that the
 * others can be.
 */
#ifndef MOP_MODEL_LINEAR_PROPAGATE_H
#define MOP_MODEL_LINEAR_PROPAGATE_H

#include "base/interval.h"
#include "base/tolerance.h"
#include "model/linear/program.h"

enum propagation { PROPAGATION_IDLE, PROPAGATION_NARROWED, PROPAGATION_CONFLICT };

/*
 * Narrows `bounds` by the row "entries lie within limits". No point is lost that meets the row to within
 * `slack` times the size of its terms. Tiny gains are made but count as idle, so that repeating ends. The
 * model tells which variables are integers, and may be NULL.
 */
enum propagation propagate_row(const struct model *model, const entry_list *entries, struct interval limits,
                               double slack, struct interval *bounds);

/* The same for one variable, which must lie within `limits`. */
enum propagation propagate_interval(const struct model *model, uint32_t variable, struct interval limits,
                                    struct interval *bounds);

/* Sets the bounds as the variables state them, rounded for integers. */
void model_declared_bounds(const struct model *model, struct interval *bounds);

/*
 * The declared bounds, narrowed by the rows that read no forest. If those conflict, there is no point to
 * lose, and all bounds are made finite. The caller frees them.
 */
NEVER_NULL struct interval *program_implied_bounds(const struct program *program, double slack);

#endif
