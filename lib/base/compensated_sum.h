/* Sums and products in twice the precision of a double, by error-free transformations (Knuth; Dekker). */
#ifndef MOP_BASE_COMPENSATED_SUM_H
#define MOP_BASE_COMPENSATED_SUM_H

#include <math.h>

/* high + low, where high is what plain arithmetic would have given. A zeroed one is 0. */
struct compensated {
    double high, low;
};

static inline void compensated_add(struct compensated *sum, double term)
{
    double high = sum->high + term, share = high - sum->high;
    sum->low += (sum->high - (high - share)) + (term - share);
    sum->high = high;
}

static inline void compensated_add_product(struct compensated *sum, double a, double b)
{
    compensated_add(sum, a * b);
    sum->low += fma(a, b, -(a * b));
}

static inline void compensated_multiply(struct compensated *product, double factor)
{
    double high = product->high * factor;
    product->low = product->low * factor + fma(product->high, factor, -high);
    product->high = high;
}

static inline double compensated_value(struct compensated sum)
{
    return isfinite(sum.high) ? sum.high + sum.low : sum.high;
}

/* a + b, rounded towards `direction`, which is an infinity. */
static inline double add_towards(double a, double b, double direction)
{
    struct compensated sum = {a, 0};
    compensated_add(&sum, b);
    return sum.low * direction > 0 ? nextafter(sum.high, direction) : sum.high;
}

/* How far add_towards goes beyond the exact sum. It is 0 if that is not finite. */
static inline double add_towards_excess(double a, double b, double direction)
{
    struct compensated sum = {a, 0};
    compensated_add(&sum, b);
    double excess = fabs(add_towards(a, b, direction) - sum.high - sum.low);
    return isfinite(excess) ? excess : 0;
}

#endif
