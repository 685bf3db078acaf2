#include "backend/lp_exact_limits.h"

#include "backend/rational_simplex.h"

/*
 * No double holds the exact limit, so what it was loosened by becomes the coefficient of a last column, which
 * is fixed at 1. That serves one limit, and so the nearer; an equation gets its two back as one.
 */
static void add_exact_row(struct lp_data *exact, const struct lp_data *data, size_t i, const double *values)
{
    struct lp_row row = data->rows.items[i];
    double activity = 0;
    EACH (entry, lp_row_entries(data, i)) {
        PUSH(exact->entries, *entry);
        activity += entry->value * values[entry->index];
    }
    bool upper = row.limits.upper - activity < activity - row.limits.lower;
    double shift = upper ? row.loosened.upper : -row.loosened.lower;
    if (shift != 0)
        PUSH(exact->entries, (struct entry){(uint32_t)data->columns.count, shift});
    if (interval_width(row.limits) <= (row.loosened.lower + row.loosened.upper) * (1 + DATA_ROUNDING))
        row.limits = INTERVAL_OF(upper ? row.limits.upper : row.limits.lower);
    row.end = exact->entries.count;
    PUSH(exact->rows, row);
}

/* Without costs, as any point will do. */
static struct lp_data with_exact_limits(const struct lp_data *data, const double *values)
{
    struct lp_data exact = {0};
    EACH (column, data->columns) {
        PUSH(exact.columns, *column);
        LAST(exact.columns).cost = 0;
    }
    PUSH(exact.columns, (struct lp_column){INTERVAL_OF(1), .unit = 1});
    RESERVE(exact.entries, data->entries.count + 1);
    for (size_t i = 0; i < data->rows.count; i++)
        add_exact_row(&exact, data, i, values);
    return exact;
}

static struct lp_vertex same_basis(const struct lp_data *exact, const struct lp_data *data,
                                   const struct lp_vertex *vertex)
{
    struct lp_vertex start = {0};
    lp_vertex_reserve(&start, exact);
    for (size_t j = 0; j < data->columns.count; j++)
        PUSH(start.basis_statuses, vertex->basis_statuses.items[j]);
    PUSH(start.basis_statuses, BASIS_LOWER);
    for (size_t i = 0; i < data->rows.count; i++)
        PUSH(start.basis_statuses, vertex->basis_statuses.items[data->columns.count + i]);
    return start;
}

bool exact_limits_conflict(const struct lp_data *data, const struct lp_vertex *vertex,
                           const struct context *context, double *ray)
{
    struct lp_data exact = with_exact_limits(data, vertex->values.items);
    struct lp_vertex start = same_basis(&exact, data, vertex);
    enum lp_status status =
        rational_simplex(&exact, context, context->tuning->rational_digits_work, &start, &(double){0});
    for (size_t i = 0; status == LP_INFEASIBLE && i < data->rows.count; i++)
        ray[i] = start.duals.items[i];
    lp_data_free(&exact);
    lp_vertex_free(&start);
    return status == LP_INFEASIBLE;
}
