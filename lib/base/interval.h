/* Intervals of numbers, and their arithmetic, rounded to nearest. */
#ifndef MOP_BASE_INTERVAL_H
#define MOP_BASE_INTERVAL_H

#include <math.h>
#include <stdbool.h>

#include "base/memory.h"

/* The numbers from lower to upper, either of which may be infinite. */
struct interval {
    double lower, upper;
};

/*
 * Which ends of an interval stand for a strict comparison. Such an end is the nearest double that passes it.
 */
struct strictness {
    bool lower, upper;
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

static inline double interval_magnitude(struct interval a)
{
    return MAX(fabs(a.lower), fabs(a.upper));
}

/* Of its finite ends; 0 if it has none. */
static inline double interval_finite_magnitude(struct interval a)
{
    return fmax(isfinite(a.lower) ? fabs(a.lower) : 0, isfinite(a.upper) ? fabs(a.upper) : 0);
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

#define WHOLE_LINE ((struct interval){-INFINITY, INFINITY})
#define INTERVAL_OF(number) ((struct interval){number, number})

/* The hull of some numbers. */
static inline struct interval interval_around(const double *values, size_t count)
{
    struct interval hull = NO_INTERVAL;
    for (size_t i = 0; i < count; i++)
        hull = interval_hull(hull, INTERVAL_OF(values[i]));
    return hull;
}

static inline bool interval_is_empty(struct interval a)
{
    return !(a.lower <= a.upper);
}

static inline struct interval interval_sum(struct interval a, struct interval b)
{
    return (struct interval){a.lower + b.lower, a.upper + b.upper};
}

static inline struct interval interval_negate(struct interval a)
{
    return (struct interval){-a.upper, -a.lower};
}

/* An infinite end is never reached, so 0 times it is 0. */
static inline double interval_end_product(double a, double b)
{
    return a == 0 || b == 0 ? 0 : a * b;
}

static inline struct interval interval_multiply(struct interval a, struct interval b)
{
    double p = interval_end_product(a.lower, b.lower), q = interval_end_product(a.lower, b.upper);
    double r = interval_end_product(a.upper, b.lower), s = interval_end_product(a.upper, b.upper);
    return (struct interval){MIN(MIN(p, q), MIN(r, s)), MAX(MAX(p, q), MAX(r, s))};
}

#endif
