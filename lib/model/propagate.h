/* Bounds that linear rows imply: each term is at most the limit, less the least that the others can be. */
#ifndef MOP_MODEL_PROPAGATE_H
#define MOP_MODEL_PROPAGATE_H

#include "model/program.h"

/* The numbers from lower to upper, either of which may be infinite. */
struct interval {
    double lower, upper;
};

/* The hull of nothing. */
#define NO_INTERVAL ((struct interval){INFINITY, -INFINITY})

static inline struct interval interval_hull(struct interval a, struct interval b)
{
    return (struct interval){MIN(a.lower, b.lower), MAX(a.upper, b.upper)};
}

/* The ends cross if they have nothing in common. */
static inline struct interval interval_meet(struct interval a, struct interval b)
{
    return (struct interval){MAX(a.lower, b.lower), MIN(a.upper, b.upper)};
}

static inline double interval_width(struct interval a)
{
    return a.upper - a.lower;
}

static inline double interval_middle(struct interval a)
{
    return a.lower / 2 + a.upper / 2;
}

/* a + scale * b. A scale of 0 ignores infinite ends. */
static inline struct interval interval_add(struct interval a, double scale, struct interval b)
{
    if (scale == 0)
        return a;
    return (struct interval){a.lower + scale * (scale > 0 ? b.lower : b.upper),
                             a.upper + scale * (scale > 0 ? b.upper : b.lower)};
}

static inline double interval_clamp(struct interval a, double value)
{
    return MIN(MAX(value, a.lower), a.upper);
}

/* The values of a linear function of variables with these bounds. */
struct interval entries_range(const entry_list *entries, const struct interval *bounds);

/* A slack that covers rounding. */
#define PROPAGATION_SLACK 1e-12

enum propagation { PROPAGATION_IDLE, PROPAGATION_NARROWED, PROPAGATION_CONFLICT };

/*
 * Narrows `bounds` by the row "entries lie within limits". No point is lost that meets the row to within
 * `slack` times the size of its terms. Tiny gains are made but count as idle, so that repeating ends.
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
