#include "backend/mip_conditioning.h"

#include "base/interval.h"
#include "base/number.h"
#include "base/tolerance.h"

/* The sizes that need no scaling. */
static const struct interval PLAIN_SIZES = {0x1p-4, 0x1p16};

static double unit_for(double size)
{
    return size > 0 && isfinite(size) ? number_power_of_two(size / interval_clamp(PLAIN_SIZES, size)) : 1;
}

/* A column without an end is taken to reach 1 at least. */
static double column_size(const struct column *column)
{
    double lower = isfinite(column->lower) ? fabs(column->lower) : 1;
    return fmax(lower, isfinite(column->upper) ? fabs(column->upper) : 1);
}

double milp_column_unit(const struct column *column)
{
    return column->integer ? 1 : unit_for(column_size(column));
}

static double row_size(const struct milp *milp, size_t row)
{
    double size = 0;
    for (size_t k = milp_row_start(milp, row); k < milp->rows.items[row].end; k++)
        size = fmax(size, fabs(milp->entries.items[k].value) *
                              column_size(&milp->columns.items[milp->entries.items[k].index]));
    return size;
}

double milp_row_unit(const struct milp *milp, size_t row)
{
    return unit_for(row_size(milp, row));
}

/* How far a column moves when it matters: an integer by a step, and any other across its range. */
static double column_move(const struct column *column)
{
    return column->integer ? 1 : fmin(column->upper - column->lower, column_size(column));
}

/*
 * The cells' columns carry thresholds, which may lie as close as they like: a solution only proposes a box.
 */
static bool is_indicator(const struct column *column)
{
    return column->lower >= 0 && column->upper <= 1 && (column->upper == 1 || column->lower == column->upper);
}

static bool row_is_resolved(const struct milp *milp, size_t row)
{
    double least = MIP_RESOLUTION * fmax(row_size(milp, row), fabs(milp->rows.items[row].limit));
    size_t faint = 0, count = milp->rows.items[row].end - milp_row_start(milp, row);
    for (size_t k = milp_row_start(milp, row); k < milp->rows.items[row].end; k++) {
        const struct column *column = &milp->columns.items[milp->entries.items[k].index];
        double move = column->lower < column->upper ? fabs(milp->entries.items[k].value) * column_move(column)
                                                    : INFINITY;
        if (is_indicator(column) ? move < MIP_RESOLUTION * least && ++faint > count / 4 : move < least)
            return false;
    }
    return true;
}

/* The largest cost over a column's size, and the least over a column's move. Column 0 is the constant. */
static struct interval cost_sizes(const struct milp *milp)
{
    struct interval sizes = {INFINITY, 0};
    for (const struct column *column = milp->columns.items + 1;
         column < milp->columns.items + milp->columns.count; column++)
        if (column->cost != 0 && column->lower < column->upper)
            sizes = interval_hull(sizes, (struct interval){fabs(column->cost) * column_move(column),
                                                           fabs(column->cost) * column_size(column)});
    return sizes;
}

double milp_cost_resolution(const struct milp *milp)
{
    return MIP_COST_RESOLUTION * cost_sizes(milp).upper;
}

const char *milp_conditioning_fault(const struct milp *milp, double value)
{
    EACH (column, milp->columns)
        if (column->lower < column->upper && column_move(column) < MIP_RESOLUTION * column_size(column))
            return "a variable moves by too small a share of its size";
    for (size_t i = 0; i < milp->rows.count; i++)
        if (!row_is_resolved(milp, i))
            return "the terms of a row differ too much in size";
    if (isfinite(value) &&
        milp_cost_resolution(milp) > DEFAULT_GAP * fmax(fabs(value), cost_sizes(milp).lower))
        return "the terms of the objective differ too much in size";
    return NULL;
}

static const double LARGEST_COST = 1e4;

double milp_cost_scale(const struct milp *milp)
{
    double largest = 0;
    for (size_t j = 1; j < milp->columns.count; j++)
        largest =
            fmax(largest, fabs(milp->columns.items[j].cost) * milp_column_unit(&milp->columns.items[j]));
    return (milp->maximize ? -1 : 1) * (largest > 0 ? LARGEST_COST / largest : 1);
}
