/*
 * Interval arithmetic, rounded to nearest. A result holds every value that the operator takes where it is
 * defined. It is empty, with low > high, if there is none.
 */
#ifndef MOP_SYMREG_INTERVAL_H
#define MOP_SYMREG_INTERVAL_H

#include <math.h>

#include "symreg/space.h"

#define SPAN_ALL ((struct span){-INFINITY, INFINITY})
#define SPAN_OF(number) ((struct span){number, number})

static inline bool span_is_empty(struct span a)
{
    return !(a.low <= a.high);
}

static inline struct span span_add(struct span a, struct span b)
{
    return (struct span){a.low + b.low, a.high + b.high};
}

static inline struct span span_negate(struct span a)
{
    return (struct span){-a.high, -a.low};
}

/* An infinite end is never reached, so 0 times it is 0. */
static inline double span_end_product(double a, double b)
{
    return a == 0 || b == 0 ? 0 : a * b;
}

static inline struct span span_multiply(struct span a, struct span b)
{
    double p = span_end_product(a.low, b.low), q = span_end_product(a.low, b.high);
    double r = span_end_product(a.high, b.low), s = span_end_product(a.high, b.high);
    return (struct span){MIN(MIN(p, q), MIN(r, s)), MAX(MAX(p, q), MAX(r, s))};
}

/* A function ignores `left`. */
struct span span_apply(enum op op, struct span left, struct span right);

/*
 * The derivatives in the left and the right operand, given the result. False unless the operator is defined
 * and continuous throughout.
 */
bool span_slopes(enum op op, struct span left, struct span right, struct span result, struct span slopes[2]);

#endif
