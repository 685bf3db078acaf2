#include "model/cells/cell_range.h"

#include <float.h>

#include "base/tolerance.h"

struct interval cell_range(const struct grid *grid, uint32_t variable, struct run run)
{
    const struct variable *declared = &grid->model->variables.items[variable];
    bool endless_below = run.first == 0 && isinf(declared->lower);
    bool endless_above = run.last == grid->axes[variable].cuts.count && isinf(declared->upper);
    struct interval range = {endless_below ? -INFINITY : grid_least(grid, variable, run.first),
                             endless_above ? INFINITY : grid_greatest(grid, variable, run.last)};
    if (range.lower == DBL_TRUE_MIN)
        range.lower = fmin(UNDERFLOW_MARGIN, range.upper);
    if (range.upper == -DBL_TRUE_MIN)
        range.upper = fmax(-UNDERFLOW_MARGIN, range.lower);
    return range;
}

/* "x < 3" is stored as the cut 2.9999999999999996, and then it is the cell below that has the open end. */
static struct strictness open_ends(const struct grid *grid, uint32_t variable, struct run run)
{
    const number_list *cuts = &grid->axes[variable].cuts;
    if (grid->model->variables.items[variable].kind != VARIABLE_REAL)
        return (struct strictness){false, false};
    return (struct strictness){run.first > 0 && !number_borders_short(cuts->items[run.first - 1], INFINITY),
                               run.last < cuts->count &&
                                   number_borders_short(cuts->items[run.last], INFINITY)};
}

/* A long cut does not show on which side it is open, so both count. */
struct strictness cell_strictness(const struct grid *grid, uint32_t variable, struct run run)
{
    struct strictness strict = open_ends(grid, variable, run);
    const number_list *cuts = &grid->axes[variable].cuts;
    strict.upper =
        strict.upper || (grid->model->variables.items[variable].kind == VARIABLE_REAL &&
                         run.last < cuts->count && strlen(NUMBER(cuts->items[run.last])) > DBL_DIG + 1);
    return strict;
}

static double step_from(double threshold, double share, double unit)
{
    return pow(10, ceil(log10(share * (fabs(threshold) > DBL_EPSILON * unit ? fabs(threshold) : unit))));
}

struct interval cell_range_inset(const struct grid *grid, uint32_t variable, struct run run, double share,
                                 double unit)
{
    struct interval whole = cell_range(grid, variable, run), inset = whole;
    struct strictness open = share > 0 ? open_ends(grid, variable, run) : (struct strictness){false, false};
    if (open.upper)
        inset.upper =
            interval_clamp(whole, nextafter(whole.upper, INFINITY) - step_from(whole.upper, share, unit));
    if (open.lower)
        inset.lower =
            interval_clamp(inset, nextafter(whole.lower, -INFINITY) + step_from(whole.lower, share, unit));
    return inset;
}
