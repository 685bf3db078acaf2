#include "model/linear/propagate_products.h"

struct interval power_range(struct interval base, uint32_t exponent)
{
    if (exponent == 1)
        return base;
    double a = pow(base.lower, exponent), b = pow(base.upper, exponent);
    bool touches_zero = exponent % 2 == 0 && base.lower < 0 && base.upper > 0;
    return (struct interval){touches_zero ? 0 : MIN(a, b), MAX(a, b)};
}

static struct interval widen(struct interval a)
{
    return (struct interval){a.lower * (1 - copysign(PROPAGATION_SLACK, a.lower)),
                             a.upper * (1 + copysign(PROPAGATION_SLACK, a.upper))};
}

static struct interval leaf_range(const struct block *block, size_t face, size_t target,
                                  const struct interval *bounds)
{
    double value = block_values(block, face)[target];
    struct interval sum = {value, value};
    const struct face_terms *terms = block_terms(block, face);
    if (!terms)
        return sum;
    EACH (term, terms->polynomial.terms) {
        struct interval product = {term->coefficient, term->coefficient};
        EACH (factor, term_factors(&terms->polynomial, term))
            product = interval_multiply(product, power_range(bounds[factor->symbol.index], factor->power));
        sum = interval_add(sum, 1, widen(product));
    }
    return sum;
}

struct interval *model_sum_ranges(const struct model *model, const struct interval *bounds)
{
    struct interval *sums = NEW(struct interval, model->outputs.count);
    EACH (block, model->blocks) {
        for (size_t k = 0; k < block->targets.count; k++) {
            if (block->targets.items[k].kind != SYMBOL_OUTPUT)
                continue;
            struct interval *sum = &sums[block->targets.items[k].index], hull = NO_INTERVAL;
            for (size_t face = 0; face < block->face_count; face++) {
                struct interval range = leaf_range(block, face, k, bounds);
                hull = interval_hull(hull, range);
                if (block->kind == BLOCK_FACES)
                    *sum = interval_add(*sum, 1, interval_hull(range, (struct interval){0, 0}));
            }
            *sum = block->kind == BLOCK_FACES ? *sum : interval_add(*sum, 1, hull);
        }
    }
    return sums;
}

struct interval powers_range_without(struct powers powers, const struct power *left_out,
                                     const struct interval *bounds)
{
    struct interval product = {1, 1};
    EACH (power, powers)
        if (power != left_out)
            product = interval_multiply(product, power_range(bounds[power->variable], power->exponent));
    return product;
}

struct interval powers_range(struct powers powers, const struct interval *bounds)
{
    return powers_range_without(powers, NULL, bounds);
}

/* The values q with q * divisor in `product`. */
static struct interval divide(struct interval product, struct interval divisor)
{
    bool may_vanish = product.lower <= 0 && product.upper >= 0;
    if ((divisor.lower < 0 && divisor.upper > 0) || (may_vanish && divisor.lower <= 0 && divisor.upper >= 0))
        return (struct interval){-INFINITY, INFINITY};
    return interval_multiply(product, (struct interval){divisor.upper == 0 ? -INFINITY : 1 / divisor.upper,
                                                        divisor.lower == 0 ? INFINITY : 1 / divisor.lower});
}

static double root(double value, uint32_t exponent)
{
    return exponent == 1 ? value : copysign(pow(fabs(value), 1.0 / exponent), value);
}

/* The values within `base` whose power lies in `range`. */
static struct interval take_root(struct interval range, uint32_t exponent, struct interval base)
{
    struct interval roots =
        widen((struct interval){root(range.lower, exponent), root(range.upper, exponent)});
    if (exponent % 2)
        return roots;
    double least = MAX(roots.lower, 0);
    return (struct interval){base.lower > -least ? least : -roots.upper,
                             base.upper < least ? -least : roots.upper};
}

static enum propagation propagate_product(const struct auxiliary_model *auxiliary, uint32_t v,
                                          struct interval *bounds)
{
    struct powers powers = auxiliary_powers(auxiliary, v);
    struct interval range = widen(powers_range(powers, bounds));
    bool binds = bounds[v].lower > range.lower || bounds[v].upper < range.upper;
    enum propagation result = propagate_interval(auxiliary->model, v, range, bounds);
    for (size_t i = 0; binds && i < powers.count && result != PROPAGATION_CONFLICT; i++) {
        struct power power = powers.items[i];
        struct interval share = divide(bounds[v], powers_range_without(powers, &powers.items[i], bounds));
        enum propagation step =
            propagate_interval(auxiliary->model, power.variable,
                               take_root(share, power.exponent, bounds[power.variable]), bounds);
        result = MAX(result, step);
    }
    return result;
}

/* At a scale of 1. It is not finite for a value that the link does not take. */
static double link_inverse(enum link_kind kind, double value)
{
    switch (kind) {
    case LINK_LOGISTIC:
        return log(value / (1 - value));
    case LINK_EXP:
        return log(value);
    case LINK_SOFTPLUS:
        return value + log(-expm1(-value));
    case LINK_SQUARE:
        return copysign(sqrt(fabs(value)), value);
    case LINK_PROBIT:
        return erfc(-value * M_SQRT1_2) / 2;
    default:
        return NAN;
    }
}

/* The inverse is only a guess, which the link itself confirms. */
double link_reach(struct link link, double value, double direction)
{
    double guess = link_inverse(link.kind, value + direction * SUM_ROUNDING * fabs(value));
    guess = (guess + direction * SUM_ROUNDING * fabs(guess)) / link.scale;
    if (isfinite(guess) && direction * link_apply(link, guess) > direction * value)
        return guess;
    return envelope_reach((struct envelope){link, 1, 0}, value, direction);
}

/* No link decreases, so it takes ends to ends. */
static enum propagation propagate_link(const struct auxiliary_model *auxiliary, uint32_t v,
                                       struct interval *bounds)
{
    const struct auxiliary_role *role = &auxiliary->roles.items[v];
    struct interval margin = bounds[role->margin];
    struct interval range =
        widen((struct interval){link_apply(role->link, margin.lower), link_apply(role->link, margin.upper)});
    struct interval wanted = widen(bounds[v]);

    if (wanted.lower > range.lower)
        margin.lower = link_reach(role->link, wanted.lower, -1);
    if (wanted.upper < range.upper)
        margin.upper = link_reach(role->link, wanted.upper, 1);
    enum propagation forward = propagate_interval(auxiliary->model, v, range, bounds);
    enum propagation backward = propagate_interval(auxiliary->model, role->margin, margin, bounds);
    return MAX(forward, backward);
}

enum propagation propagate_products(const struct auxiliary_model *auxiliary, struct interval *bounds)
{
    enum propagation result = PROPAGATION_IDLE;
    for (uint32_t v = 0; v < auxiliary->roles.count && result != PROPAGATION_CONFLICT; v++) {
        enum propagation step = auxiliary_is_product(auxiliary, v) ? propagate_product(auxiliary, v, bounds)
                                : auxiliary->roles.items[v].margin != NONE
                                    ? propagate_link(auxiliary, v, bounds)
                                    : PROPAGATION_IDLE;
        result = MAX(result, step);
    }
    return result;
}

struct interval form_linear_limits(const struct form *form, struct interval limits,
                                   const struct interval *sums)
{
    EACH (sum, form->sums)
        limits = interval_add(limits, -sum->value, widen(sums[sum->index]));
    return form->sums.count ? widen(limits) : limits;
}

enum propagation propagate_form(const struct model *model, const struct form *form, struct interval limits,
                                const struct interval *sums, struct interval *bounds)
{
    if (limits.lower == INFINITY || limits.upper == -INFINITY)
        return PROPAGATION_CONFLICT;
    return propagate_row(model, &form->variables, form_linear_limits(form, limits, sums), PROPAGATION_SLACK,
                         bounds);
}
