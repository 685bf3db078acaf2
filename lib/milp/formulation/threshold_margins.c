#include "milp/formulation/threshold_margins.h"

#include <float.h>

double margin_safe(const struct placement *placement)
{
    return SAFETY_FACTOR * fmax(SOLVER_INTEGRALITY * interval_width(placement->bounds),
                                SOLVER_FEASIBILITY * placement->units.unit);
}

double margin_detail(struct interval bounds, const number_list *cuts)
{
    double detail = 0, range = interval_width(bounds);
    EACH (cut, *cuts) {
        double distance = fmin(fabs(*cut), fmin(*cut - bounds.lower, bounds.upper - *cut));
        if (distance > FLT_EPSILON * fabs(*cut) + DATA_ROUNDING * range)
            detail = fmax(detail, distance);
    }
    return detail > 0 ? detail : range;
}

/* A number that is short for single precision, and within its rounding of the threshold; or else NaN. */
static double short_single_near(double cut)
{
    double reach = FLT_EPSILON * fabs(cut), near = number_shortest_within(cut - reach, cut + reach);
    return number_shortest_within(cut - 32 * reach, cut + 32 * reach) == near ? near : NAN;
}

/* XGBoost's "x < 3" is stored as a threshold just below 3, and scikit-learn's "x <= 3" as one just above. */
static bool singles_are_open_below(const number_list *cuts)
{
    long votes = 0;
    EACH (cut, *cuts) {
        double near = short_single_near(*cut);
        votes += (near > *cut) - (near <= *cut);
    }
    return votes > 0;
}

/*
 * Where no row ties a value to others, a solver gains nothing by straying, and the margin need not be seen.
 */
void margin_choose(struct placement *placement, const struct grid *grid, uint32_t variable)
{
    placement->chosen = true;
    double detail = margin_detail(placement->bounds, &grid->axes[variable].cuts);
    placement->epsilon =
        placement->coupled ? fmin(margin_safe(placement), detail / SAFETY_FACTOR) : TOKEN_MARGIN * detail;
    placement->open_below =
        grid->model->variables.items[variable].single && singles_are_open_below(&grid->axes[variable].cuts);
}

static bool is_open_below(const struct placement *placement, double cut)
{
    return placement->open_below || number_borders_short(cut, INFINITY);
}

struct interval margin_cell(const struct placement *placement, const struct grid *grid, uint32_t variable,
                            uint32_t cell)
{
    const number_list *cuts = &grid->axes[variable].cuts;
    struct interval whole = {grid_least(grid, variable, cell), grid_greatest(grid, variable, cell)};
    struct interval within = interval_meet(whole, placement->bounds), kept = whole;
    bool open_lower = cell > 0 && !is_open_below(placement, cuts->items[cell - 1]);
    bool open_upper = cell < cuts->count && is_open_below(placement, cuts->items[cell]);
    if (open_lower)
        kept.lower = fmax(cuts->items[cell - 1] + placement->epsilon, whole.lower);
    if (open_upper)
        kept.upper = nextafter(whole.upper, INFINITY) - placement->epsilon;
    kept = interval_meet(kept, within);
    if (interval_is_empty(within)) {
        /* An implied bound may be off by rounding, which must not lose a closed end. */
        bool above = whole.lower > placement->bounds.upper;
        bool near = -interval_width(within) <= 4 * DATA_ROUNDING * fabs(within.lower);
        double end = above ? placement->bounds.upper : placement->bounds.lower;
        return near && !(above ? open_lower : open_upper) ? INTERVAL_OF(end) : kept;
    }
    if (!interval_is_empty(kept))
        return kept;
    double point = open_lower == open_upper ? interval_middle(within)
                   : open_lower             ? within.upper
                                            : within.lower;
    return INTERVAL_OF(point);
}

double margin_narrowest(const struct layout *layout, uint32_t variable)
{
    double narrowest = INFINITY, last = -INFINITY;
    for (uint32_t cell = 0; cell < layout->grid->axes[variable].cells; cell++) {
        struct interval span = layout_values(layout, variable, (struct run){cell, cell});
        if (interval_is_empty(span))
            continue;
        narrowest = fmin(narrowest, span.lower - last);
        last = span.upper;
    }
    return narrowest;
}
