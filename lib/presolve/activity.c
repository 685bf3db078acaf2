#include "presolve/activity.h"

#include "base/compensated_sum.h"
#include "model/linear/propagate_products.h"
#include "presolve/rounding.h"

/* `excess` has the sign of the exact result less the rounded one. */
static struct interval enclose(double rounded, double excess)
{
    return (struct interval){excess < 0 ? nextafter(rounded, -INFINITY) : rounded,
                             excess > 0 ? nextafter(rounded, INFINITY) : rounded};
}

static struct interval product_of(double a, double b)
{
    double product = interval_end_product(a, b);
    return enclose(product, isinf(a) || isinf(b) ? 0 : fma(a, b, -product));
}

static struct interval multiply(struct interval a, struct interval b)
{
    return interval_hull(interval_hull(product_of(a.lower, b.lower), product_of(a.lower, b.upper)),
                         interval_hull(product_of(a.upper, b.lower), product_of(a.upper, b.upper)));
}

/* The divisor is positive. */
static struct interval quotient_of(double a, double divisor)
{
    return enclose(a / divisor, isinf(a) ? 0 : fma(-(a / divisor), divisor, a));
}

static struct interval add(struct interval a, struct interval b)
{
    struct interval sum = {add_towards(a.lower, b.lower, -INFINITY), add_towards(a.upper, b.upper, INFINITY)};
    return interval_is_empty(sum) ? WHOLE_LINE : sum;
}

/* For what the C library computes. */
static struct interval widen(struct interval a)
{
    struct interval wide = {a.lower - SUM_ROUNDING * fabs(a.lower), a.upper + SUM_ROUNDING * fabs(a.upper)};
    return interval_is_empty(wide) ? WHOLE_LINE : wide;
}

static struct interval factor_activity(const struct activities *activities, struct factor factor)
{
    struct interval base = activities->by_kind[factor.symbol.kind][factor.symbol.index];
    struct interval power = power_range(base, factor.power);
    bool whole = number_is_exact_whole(base.lower) && number_is_exact_whole(base.upper) &&
                 number_is_exact_whole(interval_magnitude(power));
    return factor.power == 1 || whole ? power : widen(power);
}

struct interval activity_of_term(const struct activities *activities, const struct polynomial *polynomial,
                                 const struct term *term)
{
    struct interval product = INTERVAL_OF(term->coefficient);
    EACH (factor, term_factors(polynomial, term))
        product = multiply(product, factor_activity(activities, *factor));
    return product;
}

struct interval activity_of(const struct activities *activities, const struct polynomial *polynomial)
{
    struct interval sum = INTERVAL_OF(0);
    EACH (term, polynomial->terms)
        sum = add(sum, activity_of_term(activities, polynomial, term));
    return add(sum, INTERVAL_OF(polynomial->constant));
}

static struct interval output_activity(const struct activities *activities, const struct output_sum *output,
                                       const struct block_sum *sum)
{
    struct interval blocks = {quotient_of(sum->range.lower, output->divisor).lower,
                              quotient_of(sum->range.upper, output->divisor).upper};
    struct interval margin =
        add(sum->has_terms ? WHOLE_LINE : blocks, activity_of(activities, &output->terms));
    struct interval value = {link_apply(output->link, margin.lower), link_apply(output->link, margin.upper)};
    return output->link.kind == LINK_IDENTITY || output->link.kind == LINK_STEP ? value : widen(value);
}

struct activities activities_find(struct presolver *presolver)
{
    const struct model *model = presolver->model;
    const struct uses *uses = presolver_uses(presolver);
    struct activities activities = {
        {NEW(struct interval, model->variables.count), NEW(struct interval, model->outputs.count)}};
    model_declared_bounds(model, activities.by_kind[SYMBOL_VARIABLE]);
    for (size_t k = 0; k < model->outputs.count; k++)
        activities.by_kind[SYMBOL_OUTPUT][k] =
            output_activity(&activities, &model->outputs.items[k], &uses->sums[k]);
    return activities;
}

void activities_free(struct activities *activities)
{
    free(activities->by_kind[SYMBOL_VARIABLE]);
    free(activities->by_kind[SYMBOL_OUTPUT]);
}
