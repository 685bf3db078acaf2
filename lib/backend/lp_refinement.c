#include "backend/lp_refinement.h"

#include "base/compensated_sum.h"

/* What each tight row lacks of its limit, and the reduced cost of each basic column. Both should be 0. */
static void find_residuals(const struct lp_data *data, const struct lp_vertex *vertex, double *by_row,
                           double *by_column)
{
    struct compensated *reduced = NEW(struct compensated, data->columns.count);
    for (size_t i = 0; i < data->rows.count; i++) {
        struct compensated activity = {0};
        EACH (entry, lp_row_entries(data, i)) {
            compensated_add_product(&activity, entry->value, vertex->values.items[entry->index]);
            compensated_add_product(&reduced[entry->index], -entry->value, vertex->duals.items[i]);
        }
        struct interval limits = data->rows.items[i].limits;
        double limit =
            activity.high - limits.lower < limits.upper - activity.high ? limits.lower : limits.upper;
        compensated_add(&activity, -limit);
        by_row[i] = isfinite(limit) ? -compensated_value(activity) : 0;
    }
    for (size_t j = 0; j < data->columns.count; j++) {
        compensated_add(&reduced[j], data->columns.items[j].cost);
        by_column[j] = compensated_value(reduced[j]);
    }
    free(reduced);
}

/* The corrections are about this accurate. A number that they bring so near to 0 is 0. */
static const double CORRECTION_ERROR = 1e-6;

static double corrected(double value, double correction, double noise)
{
    return fabs(value + correction) <= CORRECTION_ERROR * noise ? 0 : value + correction;
}

static void correct_values(const struct lp_data *data, const double *corrections, struct lp_vertex *vertex)
{
    double largest = 0;
    for (size_t j = 0; j < data->columns.count; j++)
        largest = fmax(largest, fabs(corrections[j]) / data->columns.items[j].unit);
    for (size_t j = 0; j < data->columns.count; j++) {
        const struct lp_column *column = &data->columns.items[j];
        if (vertex->basis_statuses.items[j] == BASIS_BASIC)
            vertex->values.items[j] = interval_clamp(
                column->bounds, corrected(vertex->values.items[j], corrections[j], largest * column->unit));
    }
}

static void correct_duals(const struct simplex *simplex, size_t rows, const double *corrections,
                          double *duals)
{
    double largest = 0;
    for (size_t i = 0; i < rows; i++)
        largest = fmax(largest, fabs(corrections[i]) * simplex_row_unit(simplex, i));
    for (size_t i = 0; i < rows; i++)
        duals[i] = corrected(duals[i], corrections[i], largest / simplex_row_unit(simplex, i));
}

void refine_vertex(struct simplex *simplex, const struct lp_data *data, struct lp_vertex *vertex)
{
    double *by_row = NEW(double, data->rows.count), *by_column = NEW(double, data->columns.count);
    for (size_t i = 0; i < data->rows.count; i++)
        if (vertex->basis_statuses.items[data->columns.count + i] == BASIS_BASIC)
            vertex->duals.items[i] = 0;
    find_residuals(data, vertex, by_row, by_column);
    if (simplex_solve_basis(simplex, by_row, by_column)) {
        correct_values(data, by_column, vertex);
        correct_duals(simplex, data->rows.count, by_row, vertex->duals.items);
    }
    free(by_row);
    free(by_column);
}
