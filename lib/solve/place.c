#include "solve/place.h"

#include <float.h>

struct range place_range(const struct grid *grid, uint32_t variable, struct run run)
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

double place_value(const struct grid *grid, uint32_t variable, struct run run)
{
    const struct variable *declared = &grid->model->variables.items[variable];
    const struct axis *axis = &grid->axes[variable];
    if (run.first == axis->missing_cell)
        return NAN;
    if (declared->kind == VARIABLE_CATEGORY)
        return run.first;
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
