/*
 * When presolve may do arithmetic on the numbers of a row.
 *
 * A decimal such as 0.1 was rounded when it was read, and a row forgives that in proportion to the size of
 * its terms. Terms that cancel leave a smaller row with the same error, in which a tie on paper could fail.
 * So a sum is faithful only if its terms were never rounded, or if it keeps at least half of their size.
 */
#ifndef MOP_PRESOLVE_ROUNDING_H
#define MOP_PRESOLVE_ROUNDING_H

#include "base/number.h"
#include "base/tolerance.h"

/* Whether it is a moderate multiple of 1/1024. No such number was rounded, and doubles add them exactly. */
static inline bool rounding_is_exact(double value)
{
    return fabs(value) < 0x1p36 && value * 1024 == (double)(int64_t)(value * 1024);
}

/* A sum, with what is known of its terms. Starts zeroed. */
struct tracked_sum {
    double value, size;
    bool rounded;
};

static inline void tracked_add(struct tracked_sum *sum, double term)
{
    *sum = (struct tracked_sum){sum->value + term, sum->size + fabs(term),
                                sum->rounded || !rounding_is_exact(term)};
}

static inline bool tracked_is_faithful(struct tracked_sum sum)
{
    return isfinite(sum.size) && (!sum.rounded || 2 * fabs(sum.value) >= sum.size);
}

/* The short number that a value stands for on paper, if rounding in terms of this size explains it; or
 * itself. */
static inline double rounding_undo(double value, double size)
{
    double error = DATA_ROUNDING / 2 * size;
    double shortest = isfinite(error) ? number_shortest_within(value - error, value + error) : value;
    return number_is_short(shortest) ? shortest : value;
}

#endif
