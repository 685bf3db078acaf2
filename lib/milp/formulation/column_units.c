#include "milp/formulation/column_units.h"

#include "base/number.h"
#include "base/tolerance.h"

/* Ranges between these are left as they are. Others are brought to between one and two times USUAL_RANGE. */
static const double LEAST_RANGE = 0x1p-4, GREATEST_RANGE = 0x1p20, USUAL_RANGE = 0x1p7;

/* Beyond this, doubles are about as far apart as solvers' tolerances, and CBC aborts or never ends. */
static const double GREATEST_WHOLE_RANGE = 0x1p28;

/* A range that is this many times its width from zero is moved there. */
static const double FAR = 0x1p10;

/* No unit is a smaller share of the values, lest their rounding grow to a solver's tolerance. */
static const double LEAST_UNIT = 0x1p-24;

/* A cost below this is too near to a solver's tolerance on reduced costs. */
static const double LEAST_COST = 0x1p-14;

static bool is_faint(double cost)
{
    return cost != 0 && fabs(cost) < LEAST_COST;
}

/* The row's only unbounded variable, or NULL. Sets how far the others can move the row. */
static const struct entry *lone_unbounded(const struct row *row, const struct value_sizes *values,
                                          double *swing)
{
    const struct entry *lone = NULL;
    EACH (entry, row->form.variables) {
        double range = interval_width(values[entry->index].bounds);
        if (isfinite(range))
            *swing += fabs(entry->value) * range;
        else if (lone)
            return NULL;
        else
            lone = entry;
    }
    return lone;
}

void units_follow_rows(const struct program *program, struct value_sizes *values)
{
    double *ranges = NEW(double, program->model->variables.count);
    EACH (row, program->rows) {
        double swing = 0;
        const struct entry *lone = lone_unbounded(row, values, &swing);
        if (!lone || !is_faint(values[lone->index].cost))
            continue;
        ranges[lone->index] = fmax(ranges[lone->index], swing / fabs(lone->value));
        EACH (entry, row->form.variables)
            if (values[entry->index].cost == 0)
                values[entry->index].cost = values[lone->index].cost * entry->value / lone->value;
    }
    for (size_t v = 0; v < program->model->variables.count; v++)
        if (ranges[v] > LEAST_RANGE)
            values[v].bounds = (struct interval){0, ranges[v]};
    free(ranges);
}

static bool is_plain_constant(struct interval bounds)
{
    double size = fabs(bounds.lower);
    return interval_width(bounds) <= DATA_ROUNDING * size && size >= LEAST_RANGE && size <= GREATEST_RANGE;
}

/*
 * A vast range may be a mere "large number". Only large thresholds, or a tiny cost, speak for a large unit.
 */
static double choose_unit(struct value_sizes values)
{
    double range = interval_width(values.bounds);
    double size = interval_magnitude(values.bounds), cost = fabs(values.cost);
    if (range < LEAST_RANGE && !values.whole)
        return size > 0 ? fmin(fmax(range / USUAL_RANGE, LEAST_UNIT * size), 1) : 1;
    if (values.whole && range <= GREATEST_WHOLE_RANGE)
        return 1;
    if (range > GREATEST_RANGE && values.detail > GREATEST_RANGE / USUAL_RANGE)
        return fmin(range / USUAL_RANGE, values.detail);
    bool faint = is_faint(cost) && range > USUAL_RANGE * USUAL_RANGE;
    return faint ? fmin(range / USUAL_RANGE, 1 / cost) : 1;
}

struct column_units units_choose(struct value_sizes values)
{
    double range = interval_width(values.bounds), lower = values.bounds.lower;
    if (!isfinite(range) || is_plain_constant(values.bounds))
        return OWN_UNITS;
    double unit = number_power_of_two(fmax(choose_unit(values), 0x1p-1000));
    return (struct column_units){fabs(lower) > FAR * fmax(range, unit) ? unit * floor(lower / unit) : 0,
                                 unit};
}
