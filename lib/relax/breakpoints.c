#include "relax/breakpoints.h"

#include "model/linear/propagate.h"

/* Of a variable's range: no solver tells the pieces apart if zooming goes further. */
static const double LEAST_SHARE = 1e-6;

/*
 * Propagation leaves its slack in the last digits of an upper bound. That is rounded up, unless propagation
 * with less slack shows a `tight` bound that is a short number but for rounding.
 */
static double shorten_upper(double upper, double tight, double declared, double size)
{
    if (upper == declared || !isfinite(size))
        return upper;
    double rounding = 2.5 * DATA_ROUNDING * fabs(tight), slack = 10 * PROPAGATION_SLACK * size;
    double near =
        tight <= upper && isfinite(tight) ? number_shortest_within(tight - rounding, tight + rounding) : NAN;
    return near <= declared && strlen(NUMBER(near)) < 12
               ? near
               : number_shortest_within(upper, fmin(upper + slack, declared));
}

static void shorten_bounds(struct breakpoints *breakpoints)
{
    const struct model *model = breakpoints->auxiliary->model;
    struct program program;
    struct interval *tight = program_build(&program, model, &(struct error){0})
                                 ? program_implied_bounds(&program, DATA_ROUNDING)
                                 : NULL;
    for (size_t v = 0; tight && v < breakpoints->count; v++) {
        const struct variable *declared = &model->variables.items[v];
        struct interval side = breakpoints->bounds[v];
        double size = declared->kind == VARIABLE_REAL ? interval_magnitude(side) : INFINITY;
        struct interval shorter =
            (struct interval){-shorten_upper(-side.lower, -tight[v].lower, -declared->lower, size),
                              shorten_upper(side.upper, tight[v].upper, declared->upper, size)};
        breakpoints->bounds[v] = interval_is_empty(shorter) ? side : shorter;
    }
    free(tight);
    program_free(&program);
}

void breakpoints_init(struct breakpoints *breakpoints, const struct auxiliary_model *auxiliary,
                      const struct interval *bounds)
{
    size_t count = auxiliary->roles.count;
    *breakpoints = (struct breakpoints){auxiliary,
                                        count,
                                        NEW(bool, count),
                                        memory_copy(bounds, count, sizeof *bounds),
                                        NEW(number_list, count),
                                        NEW(number_list, count)};
    auxiliary_mark_factors(auxiliary, LEAVES_CURVED, breakpoints->curved);
    shorten_bounds(breakpoints);
}

void breakpoints_free(struct breakpoints *breakpoints)
{
    for (size_t v = 0; v < breakpoints->count; v++) {
        free(breakpoints->points[v].items);
        free(breakpoints->zoomed[v].items);
    }
    free(breakpoints->zoomed);
    EACH (window, breakpoints->windows)
        free(*window);
    free(breakpoints->windows.items);
    free(breakpoints->curved);
    free(breakpoints->bounds);
    free(breakpoints->points);
}

static bool is_whole(const struct breakpoints *breakpoints, uint32_t variable)
{
    return breakpoints->auxiliary->model->variables.items[variable].kind == VARIABLE_INTEGER;
}

bool breakpoints_add(struct breakpoints *breakpoints, uint32_t variable, double point)
{
    number_list *points = &breakpoints->points[variable];
    point = is_whole(breakpoints, variable) ? round(point) : point;
    size_t at = number_rank(points, point);
    if (!(point > breakpoints->bounds[variable].lower && point < breakpoints->bounds[variable].upper) ||
        (at < points->count && points->items[at] == point))
        return false;
    PUSH(*points, point);
    memmove(points->items + at + 1, points->items + at, (points->count - 1 - at) * sizeof point);
    points->items[at] = point;
    return true;
}

void breakpoints_divide(struct breakpoints *breakpoints, uint32_t variable, size_t pieces)
{
    struct interval side = breakpoints->bounds[variable];
    for (size_t k = 1; k < pieces; k++)
        breakpoints_add(breakpoints, variable,
                        side.lower + interval_width(side) * (double)k / (double)pieces);
}

/* The widest piece that holds a value, to a solver's accuracy. */
static struct interval find_piece(const struct breakpoints *breakpoints, uint32_t v, double value)
{
    const number_list *points = &breakpoints->points[v];
    struct interval side = breakpoints->bounds[v], widest = {value, value};
    double tolerance = LEAST_SHARE * interval_width(side) / 10;
    for (size_t k = number_rank(points, value - tolerance); k <= number_rank(points, value + tolerance);
         k++) {
        struct interval piece = {k ? points->items[k - 1] : side.lower,
                                 k < points->count ? points->items[k] : side.upper};
        widest = interval_width(piece) > interval_width(widest) ? piece : widest;
    }
    return widest;
}

/* Its ends are short numbers, and leave no sliver of the piece. */
static struct interval window_around(const struct breakpoints *breakpoints, uint32_t v, double value,
                                     double zoom)
{
    struct interval piece = find_piece(breakpoints, v, value);
    double reach = interval_width(piece) / zoom / 2, slack = reach / 20;
    if (reach < LEAST_SHARE * interval_width(breakpoints->bounds[v]))
        return piece;
    if (is_whole(breakpoints, v) && reach < 1)
        return interval_meet(piece, round(value) < piece.upper
                                        ? (struct interval){round(value), round(value) + 1}
                                        : (struct interval){piece.upper - 1, piece.upper});
    struct interval window = {number_shortest_within(value - reach - slack, value - reach + slack),
                              number_shortest_within(value + reach - slack, value + reach + slack)};
    if (is_whole(breakpoints, v))
        window = (struct interval){round(window.lower), round(window.upper)};
    return (struct interval){window.lower < piece.lower + 2 * slack ? piece.lower : window.lower,
                             window.upper > piece.upper - 2 * slack ? piece.upper : window.upper};
}

bool breakpoints_zoom(struct breakpoints *breakpoints, const double *point, double zoom)
{
    struct interval *window = memory_copy(breakpoints->bounds, breakpoints->count, sizeof *window);
    bool added = false;
    for (uint32_t v = 0; v < breakpoints->count; v++) {
        if (!breakpoints->curved[v] || isnan(point[v]))
            continue;
        window[v] = window_around(breakpoints, v, interval_clamp(window[v], point[v]), zoom);
        size_t before = breakpoints->zoomed[v].count;
        if (breakpoints_add(breakpoints, v, window[v].lower))
            PUSH(breakpoints->zoomed[v], window[v].lower);
        if (breakpoints_add(breakpoints, v, window[v].upper))
            PUSH(breakpoints->zoomed[v], window[v].upper);
        added = added || breakpoints->zoomed[v].count > before;
    }
    PUSH(breakpoints->windows, window);
    return added;
}
