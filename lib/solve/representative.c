#include "solve/representative.h"

#include <float.h>

#include "base/tolerance.h"

struct range representative_range(const struct grid *grid, uint32_t variable, struct run run)
{
    const struct variable *declared = &grid->model->variables.items[variable];
    const number_list *cuts = &grid->axes[variable].cuts;
    double least = grid_least(grid, variable, run.first), greatest = grid_greatest(grid, variable, run.last);
    struct range range = {least, greatest};
    bool real = declared->kind == VARIABLE_REAL;
    if (run.first == 0 && isinf(declared->lower))
        range.lower = -INFINITY;
    else if (run.first > 0 && real && declared->single)
        range.lower = number_as_single(least, least, greatest);
    else if (run.first > 0 && real)
        range.lower = cuts->items[run.first - 1], range.lower_open = true;
    if (run.last == cuts->count && isinf(declared->upper))
        range.upper = INFINITY;
    else if (run.last < cuts->count && real && declared->single)
        range.upper = number_as_single(greatest, least, greatest);
    return range;
}

/* How far to go beyond the last threshold: about as far as the thresholds are apart. */
static double overshoot(const number_list *cuts, double end)
{
    double spread = cuts->count > 1 ? LAST(*cuts) / 2 - cuts->items[0] / 2 : 0;
    double step = spread * fmax(0.2, 2 / (double)(cuts->count - 1));
    step = step > 1e-30 ? step : fabs(end);
    return step > 1e-30 ? step * (1 + 1e-6) : 1;
}

/* Gives an unbounded run an end, which is not beyond zero: most features have one sign. */
static double close_end(double threshold, double step)
{
    double end = fmax(fmin(threshold + step, DBL_MAX), -DBL_MAX);
    return threshold * step < 0 && end * step > 0 ? 0 : end;
}

static double shortest_value(const struct variable *variable, double low, double high, double least,
                             double greatest)
{
    if (variable->kind == VARIABLE_INTEGER) {
        double middle = fmin(fmax(round(low / 2 + high / 2), least), greatest);
        return ceil(low) <= floor(high) ? round(number_shortest_within(ceil(low), floor(high))) : middle;
    }
    if (fabs(low) < 10 && fabs(high) < 10 && ceil(low) <= floor(high))
        low = ceil(low), high = floor(high); /* 1 is shorter than 0.8 */
    double value = number_shortest_within(low, high);
    return fabs(value) < 10 && low == ceil(low) && high == floor(high) ? round(value) : value;
}

static double place_number(const struct grid *grid, uint32_t variable, struct run run)
{
    const struct variable *declared = &grid->model->variables.items[variable];
    const struct axis *axis = &grid->axes[variable];
    double least = grid_least(grid, variable, run.first), greatest = grid_greatest(grid, variable, run.last);
    bool cut_below = run.first > 0, cut_above = run.last < axis->cuts.count;
    bool endless_below = !cut_below && isinf(declared->lower),
         endless_above = !cut_above && isinf(declared->upper);
    if (endless_below && endless_above && axis->cuts.count)
        return shortest_value(declared, axis->cuts.items[0], LAST(axis->cuts), least, greatest);
    if ((endless_below && !cut_above) || (endless_above && !cut_below))
        return fmin(fmax(0, least), greatest);

    double low = endless_below ? close_end(greatest, -overshoot(&axis->cuts, greatest)) : least;
    double high = endless_above ? close_end(least, overshoot(&axis->cuts, least)) : greatest;
    double quarter = declared->kind == VARIABLE_INTEGER ? floor(high / 4 - low / 4) : high / 4 - low / 4;
    double value = shortest_value(declared, cut_below ? low + quarter : low,
                                  cut_above ? high - quarter : high, least, greatest);
    return fmin(fmax(value, least), greatest);
}

/* Whether a real value would pass for one of the thresholds around its cell. */
static bool is_at_threshold(const struct grid *grid, uint32_t variable, double value)
{
    const number_list *cuts = &grid->axes[variable].cuts;
    uint32_t cell = grid_locate(grid, variable, value);
    bool near = false;
    for (size_t i = cell - (cell > 0); i <= cell && i < cuts->count; i++)
        near = near || fabs(value - cuts->items[i]) <= THRESHOLD_CLEARANCE * fabs(value);
    return near && grid->model->variables.items[variable].kind == VARIABLE_REAL;
}

static double place_in_cell(const struct grid *grid, uint32_t variable, uint32_t cell)
{
    return place_number(grid, variable, (struct run){cell, cell});
}

/* The usual value is kept unless it is longer than another by more than this. */
enum { SPARE_CHARACTERS = 3 };

/* For a feature that may take any value. It keeps clear even of thresholds that do not matter. */
static double place_freely(const struct grid *grid, uint32_t variable, struct run run)
{
    double best = place_number(grid, variable, run);
    double least = grid_least(grid, variable, 0), greatest = grid_greatest(grid, variable, run.last);
    size_t length = is_at_threshold(grid, variable, best) ? SIZE_MAX : strlen(NUMBER(best));
    uint32_t cell = grid_locate(grid, variable, best);
    const double others[] = {place_in_cell(grid, variable, cell),
                             place_in_cell(grid, variable, MIN(cell + 1, run.last)),
                             0,
                             1,
                             ceil(least),
                             floor(greatest)};
    for (const double *value = others; value < others + COUNT_OF(others); value++)
        if (*value >= least && *value <= greatest && !is_at_threshold(grid, variable, *value) &&
            strlen(NUMBER(*value)) + SPARE_CHARACTERS < length)
            best = *value + 0.0, length = strlen(NUMBER(*value)) + SPARE_CHARACTERS;
    return best;
}

double representative_value(const struct grid *grid, uint32_t variable, struct run run)
{
    const struct axis *axis = &grid->axes[variable];
    if (run.first == axis->missing_cell)
        return NAN;
    if (grid->model->variables.items[variable].kind == VARIABLE_CATEGORY)
        return run.first;
    bool unconfined = axis->cuts.count && run.first == 0 && run.last == axis->cuts.count;
    return (unconfined ? place_freely : place_number)(grid, variable, run);
}
