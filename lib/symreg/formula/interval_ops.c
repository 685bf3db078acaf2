#include "symreg/formula/interval_ops.h"

#include <float.h>

static struct interval reciprocal(struct interval a)
{
    if (a.lower < 0 && a.upper > 0)
        return WHOLE_LINE;
    if (a.lower == 0 && a.upper == 0)
        return NO_INTERVAL;
    return (struct interval){a.upper == 0 ? -INFINITY : 1 / a.upper, a.lower == 0 ? INFINITY : 1 / a.lower};
}

static struct interval magnitude(struct interval a)
{
    return (struct interval){fmax(fmax(a.lower, -a.upper), 0), fmax(-a.lower, a.upper)};
}

static struct interval monotone(double (*function)(double), struct interval a, double first, double last)
{
    if (a.upper < first || a.lower > last)
        return NO_INTERVAL;
    double from = function(fmax(a.lower, first)), to = function(fmin(a.upper, last));
    return (struct interval){fmin(from, to), fmax(from, to)};
}

/* Whether the interval holds offset + k period for some whole k. */
static bool meets(struct interval a, double offset, double period)
{
    return !(a.upper - a.lower < period && fabs(a.lower) < 1e9) ||
           ceil((a.lower - offset) / period) <= (a.upper - offset) / period;
}

static struct interval sinusoid(double (*function)(double), struct interval a, double peak)
{
    struct interval ends = monotone(function, a, -INFINITY, INFINITY);
    return (struct interval){meets(a, peak + M_PI, 2 * M_PI) ? -1 : ends.lower,
                             meets(a, peak, 2 * M_PI) ? 1 : ends.upper};
}

/* A negative base has powers only where the exponent is whole, and then of either sign. */
static struct interval power(struct interval base, struct interval exponent)
{
    bool signs = base.lower < 0 && ceil(exponent.lower) <= exponent.upper;
    if (!signs && base.upper < 0)
        return NO_INTERVAL;
    struct interval logarithm = monotone(log, signs ? magnitude(base) : base, 0, INFINITY);
    struct interval size = monotone(exp, interval_multiply(logarithm, exponent), -INFINITY, INFINITY);
    if (!signs || (exponent.lower == exponent.upper && fmod(exponent.lower, 2) == 0))
        return size;
    return exponent.lower == exponent.upper && base.upper < 0 ? interval_negate(size)
                                                              : (struct interval){-size.upper, size.upper};
}

static struct interval apply(enum op op, struct interval a, struct interval b)
{
    switch (op) {
    case OP_NEG:
        return interval_negate(b);
    case OP_ADD:
        return interval_sum(a, b);
    case OP_SUB:
        return interval_sum(a, interval_negate(b));
    case OP_MUL:
        return interval_multiply(a, b);
    case OP_DIV:
        return interval_is_empty(b = reciprocal(b)) ? NO_INTERVAL : interval_multiply(a, b);
    case OP_POW:
        return power(a, b);
    case OP_SQRT:
    case OP_LOG:
        return monotone(OPERATORS[op].value, b, 0, INFINITY);
    case OP_SIN:
    case OP_COS:
        return sinusoid(OPERATORS[op].value, b, op == OP_SIN ? M_PI_2 : 0);
    case OP_TAN:
        return meets(b, M_PI_2, M_PI) ? WHOLE_LINE : monotone(tan, b, -INFINITY, INFINITY);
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
struct interval interval_op_apply(enum op op, struct interval left, struct interval right)
{
    struct interval result = apply(op, left, right);
    return result.lower > DBL_MAX || result.upper < -DBL_MAX ? NO_INTERVAL : result;
}

/* 1 + sign a^2. */
static struct interval one_and_square(struct interval a, double sign)
{
    a = magnitude(a);
    return interval_sum(INTERVAL_OF(1), interval_multiply(INTERVAL_OF(sign), interval_multiply(a, a)));
}

static struct interval function_slope(enum op op, struct interval at, struct interval result)
{
    switch (op) {
    case OP_NEG:
        return INTERVAL_OF(-1);
    case OP_SQRT:
        return at.lower > 0 ? reciprocal(interval_sum(result, result)) : WHOLE_LINE;
    case OP_EXP:
        return result;
    case OP_LOG:
        return at.lower > 0 ? reciprocal(at) : WHOLE_LINE;
    case OP_SIN:
        return sinusoid(cos, at, 0);
    case OP_COS:
        return interval_negate(sinusoid(sin, at, M_PI_2));
    case OP_TAN:
    case OP_TANH:
        return one_and_square(result, op == OP_TAN ? 1 : -1);
    case OP_ASIN:
    case OP_ACOS:
        return magnitude(at).upper < 1
                   ? interval_multiply(INTERVAL_OF(op == OP_ASIN ? 1 : -1),
                                       reciprocal(monotone(sqrt, one_and_square(at, -1), 0, 1)))
                   : WHOLE_LINE;
    case OP_ATAN:
        return reciprocal(one_and_square(at, 1));
    default:
        return (struct interval){at.lower >= 0 ? 1 : -1, at.upper <= 0 && at.lower < 0 ? -1 : 1};
    }
}

bool interval_op_slopes(enum op op, struct interval left, struct interval right, struct interval result,
                        struct interval slopes[2])
{
    slopes[0] = INTERVAL_OF(1);
    if (op == OP_ADD || op == OP_SUB) {
        slopes[1] = INTERVAL_OF(op == OP_ADD ? 1 : -1);
    } else if (op == OP_MUL) {
        slopes[0] = right, slopes[1] = left;
    } else if (op == OP_DIV) {
        slopes[0] = reciprocal(right);
        slopes[1] = interval_negate(interval_multiply(result, slopes[0]));
    } else if (op == OP_POW) {
        slopes[0] = left.lower > 0 ? interval_multiply(interval_multiply(right, result), reciprocal(left))
                                   : WHOLE_LINE;
        slopes[1] = interval_multiply(result, monotone(log, left, 0, INFINITY));
    } else {
        slopes[1] = function_slope(op, right, result);
    }
    return isfinite(slopes[0].upper - slopes[0].lower) && isfinite(slopes[1].upper - slopes[1].lower);
}
