#include "backend/lp_certificate.h"

#include "base/compensated_sum.h"
#include "model/linear/propagate.h"

/* More than the error of compensated sums, as a share of the sizes of their terms. */
static const double COMPENSATED_ROUNDING = 0x1p-84;

/* In a column's units: an end so far away may well stand for none. */
static const double REMOTE_END = 0x1p10;

struct reduced_cost {
    struct compensated value;
    double size;
};

/* y (A x) + (c - y A) x, as it is added up. */
struct lagrangian {
    const struct lp_data *data;
    struct reduced_cost *costs; /* by column */
    struct compensated sum;
    double size;
    struct interval *implied; /* by column; NULL until a column lacks an end */
};

/* A dual that asks for a limit which the row lacks is left out. */
static void price_row(struct lagrangian *lagrangian, size_t i, double dual)
{
    struct interval limits = lagrangian->data->rows.items[i].limits;
    double limit = dual > 0 ? limits.lower : limits.upper;
    if (dual == 0 || isinf(limit))
        return;
    compensated_add_product(&lagrangian->sum, dual, limit);
    lagrangian->size += fabs(dual * limit);
    EACH (entry, lp_row_entries(lagrangian->data, i)) {
        compensated_add_product(&lagrangian->costs[entry->index].value, -dual, entry->value);
        lagrangian->costs[entry->index].size += fabs(dual * entry->value);
    }
}

enum { PROPAGATION_ROUNDS = 3 };

/* If the rows conflict on the way, any bounds hold. */
static struct interval *imply_bounds(const struct lp_data *data)
{
    struct interval *bounds = NEW(struct interval, data->columns.count);
    for (size_t j = 0; j < data->columns.count; j++)
        bounds[j] = data->columns.items[j].bounds;
    for (size_t step = 0; step < PROPAGATION_ROUNDS * data->rows.count; step++) {
        struct entries row = lp_row_entries(data, step % data->rows.count);
        entry_list entries = {data->entries.items + (row.items - data->entries.items), row.count};
        if (!data->rows.items[step % data->rows.count].partial &&
            propagate_row(NULL, &entries, data->rows.items[step % data->rows.count].limits, PROPAGATION_SLACK,
                          bounds) == PROPAGATION_CONFLICT)
            break;
    }
    return bounds;
}

/* Returns what the bound rises by for each unit that the column moves away from its own better end. */
static double price_column(struct lagrangian *lagrangian, size_t j)
{
    struct reduced_cost cost = lagrangian->costs[j];
    struct interval bounds = lagrangian->data->columns.items[j].bounds;
    double rate = compensated_value(cost.value), end = rate > 0 ? bounds.lower : bounds.upper;
    bool remote = fabs(end) > REMOTE_END * lagrangian->data->columns.items[j].unit;
    if (rate == 0 || (remote && fabs(rate) <= DATA_ROUNDING * cost.size))
        return 0;
    if (isinf(end)) {
        lagrangian->implied = lagrangian->implied ? lagrangian->implied : imply_bounds(lagrangian->data);
        end = rate > 0 ? lagrangian->implied[j].lower : lagrangian->implied[j].upper;
    }
    compensated_add_product(&lagrangian->sum, cost.value.high, end);
    compensated_add_product(&lagrangian->sum, cost.value.low, end);
    lagrangian->size += cost.size * fabs(end);
    return isinf(rate > 0 ? bounds.lower : bounds.upper) ? 0 : rate;
}

/* The least of `weight` times the costs, by `sign` times the multipliers. `reduced` may be NULL. */
static double least_lagrangian(const struct lp_data *data, double weight, double sign,
                               const double *multipliers, double *reduced)
{
    struct lagrangian lagrangian = {data, NEW(struct reduced_cost, data->columns.count)};
    for (size_t j = 0; j < data->columns.count; j++) {
        double cost = weight * data->columns.items[j].cost;
        lagrangian.costs[j] = (struct reduced_cost){{cost, 0}, fabs(cost)};
    }
    for (size_t i = 0; i < data->rows.count; i++)
        price_row(&lagrangian, i, sign * multipliers[i]);
    for (size_t j = 0; j < data->columns.count; j++) {
        double rate = price_column(&lagrangian, j);
        if (reduced)
            reduced[j] = rate;
    }
    free(lagrangian.costs);
    free(lagrangian.implied);
    double least = add_towards(lagrangian.sum.high,
                               lagrangian.sum.low - COMPENSATED_ROUNDING * lagrangian.size, -INFINITY);
    return isfinite(least) ? least : -INFINITY;
}

double certify_bound(const struct lp_data *data, const double *duals, double *reduced)
{
    return least_lagrangian(data, 1, 1, duals, reduced);
}

static double row_size(const struct lp_data *data, size_t i, const double *values)
{
    double size = data->rows.items[i].constants;
    EACH (entry, lp_row_entries(data, i))
        size += fabs(entry->value * values[entry->index]);
    return size;
}

static double priced_size(const struct lp_data *data, const double *multipliers, const double *values)
{
    double size = 0;
    for (size_t i = 0; i < data->rows.count; i++)
        size += multipliers[i] == 0 ? 0 : fabs(multipliers[i]) * row_size(data, i, values);
    return size;
}

static double conflict_rounding(const struct lp_data *data, const double *multipliers, const double *values)
{
    return 2 * DATA_ROUNDING * priced_size(data, multipliers, values);
}

bool certify_ray(const struct lp_data *data, const double *multipliers, const double *values)
{
    return least_lagrangian(data, 0, 1, multipliers, NULL) > conflict_rounding(data, multipliers, values);
}

double certify_infeasible(const struct lp_data *data, const double *multipliers, const double *values)
{
    double rounding = conflict_rounding(data, multipliers, values);
    return least_lagrangian(data, 0, -1, multipliers, NULL) > rounding
               ? -1
               : least_lagrangian(data, 0, 1, multipliers, NULL) > rounding;
}

static bool nears_strict_end(struct interval range, struct strictness strict, double value, double size)
{
    double reach = THRESHOLD_NEARNESS * size;
    return (strict.lower && value - range.lower <= reach) || (strict.upper && range.upper - value <= reach);
}

static bool nears_loosened_limit(const struct lp_row *row, double activity, double size)
{
    return nears_strict_end(
        row->limits, (struct strictness){row->loosened.lower > 0, row->loosened.upper > 0}, activity, size);
}

static double excess_over(struct interval limits, struct compensated activity)
{
    struct compensated above = activity, below = activity;
    compensated_add(&above, -limits.upper);
    compensated_add(&below, -limits.lower);
    return fmax(fmax(compensated_value(above), -compensated_value(below)), 0);
}

struct residuals certify_point(const struct lp_data *data, const struct lp_vertex *vertex)
{
    const double *values = vertex->values.items;
    struct residuals residuals = {.cost_rounding =
                                      DATA_ROUNDING * priced_size(data, vertex->duals.items, values)};
    bool near = false, broken = false, loosened = false;
    for (size_t i = 0; i < data->rows.count; i++) {
        const struct lp_row *row = &data->rows.items[i];
        struct compensated activity = {0};
        EACH (entry, lp_row_entries(data, i))
            if (values[entry->index] != 0)
                compensated_add_product(&activity, entry->value, values[entry->index]);
        double size = row_size(data, i, values), excess = excess_over(row->limits, activity);
        residuals.excess = excess > 0 ? fmax(residuals.excess, excess / size) : residuals.excess;
        broken = broken || excess > 0;
        loosened = loosened || nears_loosened_limit(row, activity.high, size);
        near = near || nears_strict_end(row->limits, row->strict, activity.high, size);
    }
    for (size_t j = 0; j < data->columns.count; j++) {
        const struct lp_column *column = &data->columns.items[j];
        near = near ||
               nears_strict_end(column->bounds, column->strict, values[j], fabs(values[j]) + column->unit);
        broken = broken ||
                 (values[j] != 0 && fabs(values[j]) <= UNDERFLOW_MARGIN); /* for all that the sums show */
        residuals.cost += column->cost * values[j];
        residuals.cost_rounding += 4 * DATA_ROUNDING * fabs(column->cost * values[j]);
    }
    residuals.ambiguous = near && broken;
    residuals.loosened = near && loosened;
    return residuals;
}
