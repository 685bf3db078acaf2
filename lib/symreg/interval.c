#include "symreg/interval.h"

#include <float.h>

static const struct span EMPTY = {INFINITY, -INFINITY};

static struct span reciprocal(struct span a)
{
    if (a.low < 0 && a.high > 0)
        return SPAN_ALL;
    if (a.low == 0 && a.high == 0)
        return EMPTY;
    return (struct span){a.high == 0 ? -INFINITY : 1 / a.high, a.low == 0 ? INFINITY : 1 / a.low};
}

static struct span magnitude(struct span a)
{
    return (struct span){fmax(fmax(a.low, -a.high), 0), fmax(-a.low, a.high)};
}

static struct span monotone(double (*function)(double), struct span a, double first, double last)
{
    if (a.high < first || a.low > last)
        return EMPTY;
    double from = function(fmax(a.low, first)), to = function(fmin(a.high, last));
    return (struct span){fmin(from, to), fmax(from, to)};
}

/* Whether the interval holds offset + k period for some whole k. */
static bool meets(struct span a, double offset, double period)
{
    return !(a.high - a.low < period && fabs(a.low) < 1e9) ||
           ceil((a.low - offset) / period) <= (a.high - offset) / period;
}

static struct span wave(double (*function)(double), struct span a, double peak)
{
    struct span ends = monotone(function, a, -INFINITY, INFINITY);
    return (struct span){meets(a, peak + M_PI, 2 * M_PI) ? -1 : ends.low,
                         meets(a, peak, 2 * M_PI) ? 1 : ends.high};
}

/* A negative base has powers only where the exponent is whole, and then of either sign. */
static struct span power(struct span base, struct span exponent)
{
    bool signs = base.low < 0 && ceil(exponent.low) <= exponent.high;
    if (!signs && base.high < 0)
        return EMPTY;
    struct span logarithm = monotone(log, signs ? magnitude(base) : base, 0, INFINITY);
    struct span size = monotone(exp, span_multiply(logarithm, exponent), -INFINITY, INFINITY);
    if (!signs || (exponent.low == exponent.high && fmod(exponent.low, 2) == 0))
        return size;
    return exponent.low == exponent.high && base.high < 0 ? span_negate(size)
                                                          : (struct span){-size.high, size.high};
}

static struct span apply(enum op op, struct span a, struct span b)
{
    switch (op) {
    case OP_NEG:
        return span_negate(b);
    case OP_ADD:
        return span_add(a, b);
    case OP_SUB:
        return span_add(a, span_negate(b));
    case OP_MUL:
        return span_multiply(a, b);
    case OP_DIV:
        return span_is_empty(b = reciprocal(b)) ? EMPTY : span_multiply(a, b);
    case OP_POW:
        return power(a, b);
    case OP_SQRT:
    case OP_LOG:
        return monotone(OPERATORS[op].value, b, 0, INFINITY);
    case OP_SIN:
    case OP_COS:
        return wave(OPERATORS[op].value, b, op == OP_SIN ? M_PI_2 : 0);
    case OP_TAN:
        return meets(b, M_PI_2, M_PI) ? SPAN_ALL : monotone(tan, b, -INFINITY, INFINITY);
    case OP_ASIN:
    case OP_ACOS:
        return monotone(OPERATORS[op].value, b, -1, 1);
    case OP_ABS:
        return magnitude(b);
    default:
        return monotone(OPERATORS[op].value, b, -INFINITY, INFINITY);
    }
}

/* What overflows is undefined. */
struct span span_apply(enum op op, struct span left, struct span right)
{
    struct span result = apply(op, left, right);
    return result.low > DBL_MAX || result.high < -DBL_MAX ? EMPTY : result;
}

/* 1 + sign a^2. */
static struct span one_and_square(struct span a, double sign)
{
    a = magnitude(a);
    return span_add(SPAN_OF(1), span_multiply(SPAN_OF(sign), span_multiply(a, a)));
}

static struct span function_slope(enum op op, struct span at, struct span result)
{
    switch (op) {
    case OP_NEG:
        return SPAN_OF(-1);
    case OP_SQRT:
        return at.low > 0 ? reciprocal(span_add(result, result)) : SPAN_ALL;
    case OP_EXP:
        return result;
    case OP_LOG:
        return at.low > 0 ? reciprocal(at) : SPAN_ALL;
    case OP_SIN:
        return wave(cos, at, 0);
    case OP_COS:
        return span_negate(wave(sin, at, M_PI_2));
    case OP_TAN:
    case OP_TANH:
        return one_and_square(result, op == OP_TAN ? 1 : -1);
    case OP_ASIN:
    case OP_ACOS:
        return magnitude(at).high < 1
                   ? span_multiply(SPAN_OF(op == OP_ASIN ? 1 : -1),
                                   reciprocal(monotone(sqrt, one_and_square(at, -1), 0, 1)))
                   : SPAN_ALL;
    case OP_ATAN:
        return reciprocal(one_and_square(at, 1));
    default:
        return (struct span){at.low >= 0 ? 1 : -1, at.high <= 0 && at.low < 0 ? -1 : 1};
    }
}

bool span_slopes(enum op op, struct span left, struct span right, struct span result, struct span slopes[2])
{
    slopes[0] = SPAN_OF(1);
    if (op == OP_ADD || op == OP_SUB) {
        slopes[1] = SPAN_OF(op == OP_ADD ? 1 : -1);
    } else if (op == OP_MUL) {
        slopes[0] = right, slopes[1] = left;
    } else if (op == OP_DIV) {
        slopes[0] = reciprocal(right);
        slopes[1] = span_negate(span_multiply(result, slopes[0]));
    } else if (op == OP_POW) {
        slopes[0] = left.low > 0 ? span_multiply(span_multiply(right, result), reciprocal(left)) : SPAN_ALL;
        slopes[1] = span_multiply(result, monotone(log, left, 0, INFINITY));
    } else {
        slopes[1] = function_slope(op, right, result);
    }
    return isfinite(slopes[0].high - slopes[0].low) && isfinite(slopes[1].high - slopes[1].low);
}
