#include "search/nonlinear/overestimate.h"

#include "search/nonlinear/differences.h"

void overestimate_init(struct overestimate *estimate, const struct nonlinear *nonlinear,
                       const struct interval *bounds)
{
    *estimate = (struct overestimate){nonlinear, bounds, .slopes = NEW(double, nonlinear->grid.count)};
}

void overestimate_free(struct overestimate *estimate)
{
    free(estimate->slopes);
    free(estimate->variables.items);
    free(estimate->ties.items);
}

static void add_constant(struct overestimate *estimate, double constant)
{
    estimate->constant += constant;
    estimate->size += fabs(constant);
}

static void add_term(struct overestimate *estimate, uint32_t variable, double slope)
{
    if (variable < estimate->nonlinear->first_auxiliary)
        PUSH(estimate->variables, (struct entry){variable, slope});
    else
        estimate->slopes[variable] += slope;
}

/* Adds slope * (variable - from). */
static void add_step(struct overestimate *estimate, uint32_t variable, double slope, double from)
{
    if (slope == 0)
        return;
    add_term(estimate, variable, slope);
    add_constant(estimate, -slope * from);
    estimate->size += fabs(slope) * interval_magnitude(estimate->bounds[variable]);
}

static double best_end(struct interval range, double slope)
{
    return slope > 0 ? range.upper : range.lower;
}

/* The alias has the coefficient 1 in its tie. */
static void replace_alias(struct overestimate *estimate, uint32_t alias, double slope)
{
    uint32_t r = estimate->nonlinear->ties[alias];
    const struct row *tie = &estimate->nonlinear->program.rows.items[r];
    add_constant(estimate, slope * best_end(row_outer_limits(tie), slope));
    EACH (term, tie->form.variables)
        if (term->index != alias)
            add_step(estimate, term->index, -slope * term->value, 0);
    if (tie->form.sums.count)
        PUSH(estimate->ties, (struct entry){r, -slope});
}

static void replace_link(struct overestimate *estimate, const struct auxiliary_role *role, double slope)
{
    struct interval margins = estimate->bounds[role->margin];
    double end = best_end(margins, slope), value = link_apply(role->link, end);
    add_constant(estimate, slope * value);
    add_step(estimate, role->margin, slope * link_end_slope(role->link, margins, slope), end);
}

/* With a held, b moves by as much as the difference does, and may pass its own upper end on the way. */
static void replace_difference(struct overestimate *estimate, const struct link_difference *difference,
                               double slope)
{
    struct margin_pair pair = difference_margins(difference, estimate->bounds);
    pair = slope > 0 ? pair : margin_pair_swap(pair);
    pair.b = (struct interval){fmax(pair.b.lower, pair.a.lower + pair.difference.lower),
                               pair.a.upper + pair.difference.upper};
    add_constant(estimate, fabs(slope) * link_difference_most(difference->link, pair));
    add_step(estimate, difference->step, slope * link_least_slope(difference->link, pair.b),
             best_end(estimate->bounds[difference->step], slope));
}

/* The range of a product of factors in these ranges, or of its derivative in one of them. */
static struct interval product_slope(struct powers powers, const struct interval *ranges, size_t varied,
                                     double scale)
{
    struct interval product =
        INTERVAL_OF(varied < powers.count ? scale * powers.items[varied].exponent : scale);
    for (size_t i = 0; i < powers.count; i++)
        if (powers.items[i].exponent > (i == varied))
            product =
                interval_multiply(product, power_range(ranges[i], powers.items[i].exponent - (i == varied)));
    return product;
}

/* Moves one factor after another to its best end. One that has none is tried again after the others. */
static void add_plane(struct overestimate *estimate, struct powers powers, double slope, bool backwards)
{
    struct interval ranges[MOST_DIVISORS];
    for (size_t i = 0; i < powers.count; i++)
        ranges[i] = estimate->bounds[powers.items[i].variable];
    for (size_t turn = 0; turn < 2 * powers.count; turn++) {
        size_t i = backwards ? powers.count - 1 - turn % powers.count : turn % powers.count;
        struct interval slopes = product_slope(powers, ranges, i, slope);
        if (ranges[i].lower == ranges[i].upper || !(slopes.lower >= 0 || slopes.upper <= 0))
            continue;
        ranges[i] = INTERVAL_OF(best_end(ranges[i], slopes.upper));
        add_step(estimate, powers.items[i].variable, interval_clamp(slopes, 0), ranges[i].lower);
    }
    add_constant(estimate, product_slope(powers, ranges, powers.count, slope).upper);
}

static void replace(struct overestimate *estimate, uint32_t v, double slope)
{
    const struct nonlinear *nonlinear = estimate->nonlinear;
    const struct auxiliary_model *auxiliary = nonlinear->task.auxiliary;
    if (nonlinear->ties[v] != NONE) {
        replace_alias(estimate, v, slope);
    } else if (nonlinear_difference(nonlinear, v)) {
        replace_difference(estimate, nonlinear_difference(nonlinear, v), slope);
    } else if (auxiliary->roles.items[v].margin != NONE) {
        replace_link(estimate, &auxiliary->roles.items[v], slope);
    } else {
        add_plane(estimate, auxiliary_powers(auxiliary, v), slope / 2, false);
        add_plane(estimate, auxiliary_powers(auxiliary, v), slope / 2, true);
    }
}

void overestimate_terms(struct overestimate *estimate, const entry_list *terms)
{
    estimate->constant = estimate->size = 0;
    estimate->variables.count = estimate->ties.count = 0;
    EACH (term, *terms)
        add_term(estimate, term->index, term->value);
    EACH (v, estimate->nonlinear->order) {
        double slope = estimate->slopes[*v];
        estimate->slopes[*v] = 0;
        if (slope != 0)
            replace(estimate, *v, slope);
    }
    entries_merge(&estimate->variables);
}
