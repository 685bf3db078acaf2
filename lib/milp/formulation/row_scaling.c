#include "milp/formulation/row_scaling.h"

/* A row whose coefficients lie within these is left as it is, provided that the largest is not tiny. */
static const double LEAST_COEFFICIENT = 0x1p-20, GREATEST_COEFFICIENT = 0x1p14, LEAST_LARGEST = 0x1p-6;

/* An objective is left as it is if its terms together can move it by an amount within these. */
static const double LEAST_SWING = 0.01, GREATEST_SWING = 1e15;

/* How far a column can move; 1 if there is no telling. */
static double column_width(const struct column *column)
{
    return isfinite(column->upper - column->lower) ? column->upper - column->lower : 1;
}

/* Sizes of the terms of a row, or of the objective. */
struct sizes {
    double largest, smallest; /* of the coefficients; the smallest is of a term that matters */
    double swing, widest;     /* how far all terms can move it, and one term */
    double typical;           /* the geometric mean of the coefficients */
};

static struct sizes measure(const struct milp *milp, const entry_list *terms)
{
    struct sizes sizes = {.smallest = INFINITY};
    double logarithms = 0, count = 0;
    EACH (term, *terms) {
        double swing = fabs(term->value) * column_width(&milp->columns.items[term->index]);
        sizes.swing += swing;
        sizes.widest = fmax(sizes.widest, swing);
    }
    EACH (term, *terms) {
        const struct column *column = &milp->columns.items[term->index];
        double size = fabs(term->value), swing = size * (column->upper - column->lower);
        if (term->index == 0 || size == 0)
            continue;
        sizes.largest = fmax(sizes.largest, size);
        if (swing >= SOLVER_INTEGRALITY * sizes.widest)
            sizes.smallest = fmin(sizes.smallest, size);
        logarithms += log(size), count++;
    }
    sizes.typical = count ? exp(logarithms / count) : 0;
    return sizes;
}

/* Centres the coefficients on 1, but does not magnify the rounding in terms of this size to a tolerance. */
static double choose_factor(struct sizes sizes, double size)
{
    if (sizes.largest == 0 || !isfinite(sizes.largest) ||
        (sizes.largest >= LEAST_LARGEST && sizes.largest <= GREATEST_COEFFICIENT &&
         sizes.smallest >= LEAST_COEFFICIENT))
        return 1;
    double factor = 1 / sqrt(fmin(sizes.smallest, sizes.typical)) / sqrt(sizes.largest);
    double most = SOLVER_FEASIBILITY / (SAFETY_FACTOR * SAFETY_FACTOR * DATA_ROUNDING * size);
    return number_power_of_two(fmin(fmin(factor, 0x1p1000), fmax(most, 1)));
}

/* How far a column may be from the value that it stands for, when the binaries are nearly whole. */
static double column_slip(const struct layout *layout, const struct column *column)
{
    if (column->name.letter != 'x' && column->name.letter != 'u')
        return SOLVER_INTEGRALITY * column_width(column);
    if (column->integer)
        return SOLVER_INTEGRALITY;
    bool cut = layout->grid->axes[column->name.major - 1].cells > 1;
    return fmax(cut ? SOLVER_INTEGRALITY * column_width(column) : 0, SOLVER_FEASIBILITY);
}

struct row_scale rescale_measure_row(const struct layout *layout, struct milp *milp, double limit)
{
    entries_merge(&milp->draft);
    struct sizes sizes = measure(milp, &milp->draft);
    double factor = choose_factor(sizes, fabs(limit) + fabs(milp->draft_constant));
    double slip = SOLVER_FEASIBILITY * fmax(1 / factor, fabs(limit - milp->draft_constant));
    EACH (term, milp->draft)
        slip = fmax(slip, fabs(term->value) * column_slip(layout, &milp->columns.items[term->index]));
    bool uneven = factor * sizes.smallest < SOLVER_FEASIBILITY ||
                  SOLVER_FEASIBILITY * sizes.largest > fmin(sizes.smallest, sizes.typical);
    return (struct row_scale){factor, SAFETY_FACTOR * slip, uneven};
}

void rescale_multiply_row(struct milp *milp, double factor)
{
    EACH (term, milp->draft)
        term->value *= factor;
    milp->draft_constant *= factor;
}

static struct sizes measure_objective(const struct milp *milp)
{
    entry_list costs = {0};
    for (uint32_t j = 0; j < milp->columns.count; j++)
        if (milp->columns.items[j].cost != 0)
            PUSH(costs, (struct entry){j, milp->columns.items[j].cost});
    struct sizes sizes = measure(milp, &costs);
    free(costs.items);
    return sizes;
}

int rescale_fit_objective(struct milp *milp)
{
    struct sizes sizes = measure_objective(milp);
    bool tiny = sizes.swing < LEAST_SWING;
    if (!isnormal(sizes.swing) || !(tiny || sizes.swing > GREATEST_SWING))
        return 0;
    int exponent = (int)fmin(floor(log10(tiny ? 100 : GREATEST_SWING) - log10(sizes.swing)), 300);
    exponent = (int)fmin(exponent, floor(log10(GREATEST_SWING) - log10(fabs(milp->columns.items->cost))));
    if (exponent == 0 || (tiny && exponent < 0))
        return 0;
    EACH (column, milp->columns)
        column->cost *= pow(10, exponent);
    milp_add_column(milp, (struct column_name){'e', 1}, exponent, exponent);
    return exponent;
}

/* Beyond this in either direction, a unit in a row would upset the solver's own scaling. */
static const double EXTREME_UNIT = 0x1p20;

void rescale_add_values(const struct layout *layout, struct milp *milp)
{
    for (uint32_t v = 0; v < layout->grid->count; v++) {
        const struct placement *placement = &layout->placements[v];
        struct column_units units = placement->units;
        bool whole = layout->grid->model->variables.items[v].kind == VARIABLE_INTEGER;
        if (placement->value == NONE || units_are_own(units) || (whole && units.unit != 1) ||
            fmax(units.unit, 1 / units.unit) > EXTREME_UNIT ||
            fabs(units.origin) > EXTREME_UNIT * EXTREME_UNIT)
            continue;
        milp_term(milp, 1, milp_add_column(milp, (struct column_name){'x', v + 1}, -INFINITY, INFINITY));
        milp_term(milp, -units.unit, placement->value);
        milp_end_row(milp, EQUAL_TO, units.origin);
    }
}

bool rescale_objective_is_uneven(const struct milp *milp)
{
    return measure_objective(milp).smallest < SOLVER_FEASIBILITY;
}
