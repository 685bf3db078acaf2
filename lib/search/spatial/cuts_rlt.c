#include "search/spatial/cuts_rlt.h"

/* A little more than the tolerance of the LPs. */
static const double LEAST_VIOLATION = 1e-9;

/* On each axis, takes t^k to t^k (1 - t)^(e - k) by differences. */
static void to_bernstein(struct powers powers, size_t size, double *tensor)
{
    size_t stride = 1;
    EACH (power, powers) {
        size_t layer = stride * (power->exponent + 1);
        for (size_t reach = layer - stride; reach; reach -= stride)
            for (double *first = tensor; first < tensor + size; first += layer)
                for (size_t i = 0; i < reach; i++)
                    first[i] -= first[i + stride];
        stride = layer;
    }
}

/* The transpose: from weights of Bernstein polynomials to coefficients of monomials. */
static void from_bernstein(struct powers powers, size_t size, double *tensor)
{
    size_t stride = 1;
    EACH (power, powers) {
        size_t layer = stride * (power->exponent + 1);
        for (size_t reach = stride; reach < layer; reach += stride)
            for (double *first = tensor; first < tensor + size; first += layer)
                for (size_t i = reach; i-- > 0;)
                    first[i + stride] -= first[i];
        stride = layer;
    }
}

/* (t - a)^2 is a^2 b[0] - 2 a (1 - a) b[1] + (1 - a)^2 b[2] in three successive Bernstein polynomials. */
static void separate_tangent(struct powers powers, size_t size, const double *weights,
                             const struct interval *box, struct cut cut, cut_list *cuts)
{
    double worst = -LEAST_VIOLATION;
    size_t stride = 1;
    EACH (power, powers) {
        for (size_t i = 0; power->exponent > 1 && i < size; i++) {
            if (i / stride % (power->exponent + 1) + 2 > power->exponent)
                continue;
            double low = weights[i], middle = weights[i + stride], high = weights[i + 2 * stride];
            double total = low + 2 * middle + high, a = (middle + high) / total;
            if (!(total > 0 && a > 0 && a < 1) || (low * high - middle * middle) / total >= worst)
                continue;
            struct interval side = box[power->variable];
            worst = (low * high - middle * middle) / total;
            cut = (struct cut){cut.monomial, (uint32_t)i, power->variable,
                               side.lower + a * (side.upper - side.lower)};
        }
        stride *= power->exponent + 1;
    }
    if (cut.variable != NONE)
        PUSH(*cuts, cut);
}

void cuts_separate(const struct monomials *monomials, uint32_t monomial, const double *divisors,
                   const struct interval *box, bool tangents, cut_list *cuts)
{
    struct powers powers = monomials_powers(monomials, monomial);
    size_t size = monomials_divisors(monomials, monomial).count;
    double weights[MOST_DIVISORS];
    memcpy(weights, divisors, size * sizeof *weights);
    to_bernstein(powers, size, weights);
    uint32_t least = 0;
    for (uint32_t i = 1; i < size; i++)
        least = weights[i] < weights[least] ? i : least;
    if (weights[least] < -LEAST_VIOLATION)
        PUSH(*cuts, (struct cut){monomial, least, NONE});
    if (tangents)
        separate_tangent(powers, size, weights, box, (struct cut){monomial, 0, NONE}, cuts);
}

void cut_coefficients(const struct monomials *monomials, const struct cut *cut, const struct interval *box,
                      double *coefficients)
{
    struct powers powers = monomials_powers(monomials, cut->monomial);
    size_t size = monomials_divisors(monomials, cut->monomial).count, stride = 1;
    memset(coefficients, 0, size * sizeof *coefficients);
    coefficients[cut->index] = 1;
    EACH (power, powers) {
        if (power->variable == cut->variable) {
            struct interval side = box[cut->variable];
            double a = (cut->touch - side.lower) / (side.upper - side.lower);
            coefficients[cut->index] = a * a;
            coefficients[cut->index + stride] = -2 * a * (1 - a);
            coefficients[cut->index + 2 * stride] = (1 - a) * (1 - a);
        }
        stride *= power->exponent + 1;
    }
    from_bernstein(powers, size, coefficients);
}

bool cut_restrict(const struct monomials *monomials, struct cut *cut, const struct interval *box)
{
    if (cut->variable != NONE &&
        !(box[cut->variable].lower < cut->touch && cut->touch < box[cut->variable].upper))
        return false;
    uint32_t stride = 1, kept_stride = 1, index = 0, divisor = 0;
    EACH (power, monomials_powers(monomials, cut->monomial)) {
        uint32_t length = power->exponent + 1;
        if (box[power->variable].lower < box[power->variable].upper) {
            index += cut->index / stride % length * kept_stride;
            divisor += power->exponent * stride;
            kept_stride *= length;
        }
        stride *= length;
    }
    cut->monomial = monomials_divisors(monomials, cut->monomial).items[divisor];
    cut->index = index;
    return monomials_is_product(monomials, cut->monomial);
}
