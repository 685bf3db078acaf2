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

static void shorten_bounds(struct breaks *breaks)
{
    const struct model *model = breaks->auxiliary->model;
    struct program program;
    struct interval *tight = program_build(&program, model, &(struct error){0})
                                 ? program_implied_bounds(&program, DATA_ROUNDING)
                                 : NULL;
    for (size_t v = 0; tight && v < breaks->count; v++) {
        const struct variable *declared = &model->variables.items[v];
        struct interval side = breaks->bounds[v];
        double size = declared->kind == VARIABLE_REAL ? interval_magnitude(side) : INFINITY;
        struct interval shorter =
            (struct interval){-shorten_upper(-side.lower, -tight[v].lower, -declared->lower, size),
                              shorten_upper(side.upper, tight[v].upper, declared->upper, size)};
        breaks->bounds[v] = interval_is_empty(shorter) ? side : shorter;
    }
    free(tight);
    program_free(&program);
}

void breaks_init(struct breaks *breaks, const struct auxiliary_model *auxiliary,
                 const struct interval *bounds)
{
    size_t count = auxiliary->roles.count;
    *breaks = (struct breaks){auxiliary,
                              count,
                              NEW(bool, count),
                              memory_copy(bounds, count, sizeof *bounds),
                              NEW(number_list, count),
                              NEW(number_list, count)};
    auxiliary_mark_factors(auxiliary, LEAVES_CURVED, breaks->curved);
    shorten_bounds(breaks);
}

void breaks_free(struct breaks *breaks)
{
    for (size_t v = 0; v < breaks->count; v++) {
        free(breaks->points[v].items);
        free(breaks->zoomed[v].items);
    }
    free(breaks->zoomed);
    EACH (window, breaks->windows)
        free(*window);
    free(breaks->windows.items);
    free(breaks->curved);
    free(breaks->bounds);
    free(breaks->points);
}

static bool is_whole(const struct breaks *breaks, uint32_t variable)
{
    return breaks->auxiliary->model->variables.items[variable].kind == VARIABLE_INTEGER;
}

bool breaks_add(struct breaks *breaks, uint32_t variable, double point)
{
    number_list *points = &breaks->points[variable];
    point = is_whole(breaks, variable) ? round(point) : point;
    size_t at = number_rank(points, point);
    if (!(point > breaks->bounds[variable].lower && point < breaks->bounds[variable].upper) ||
        (at < points->count && points->items[at] == point))
        return false;
    PUSH(*points, point);
    memmove(points->items + at + 1, points->items + at, (points->count - 1 - at) * sizeof point);
    points->items[at] = point;
    return true;
}

void breaks_divide(struct breaks *breaks, uint32_t variable, size_t pieces)
{
    struct interval side = breaks->bounds[variable];
    for (size_t k = 1; k < pieces; k++)
        breaks_add(breaks, variable, side.lower + interval_width(side) * (double)k / (double)pieces);
}

/* The widest piece that holds a value, to a solver's accuracy. */
static struct interval find_piece(const struct breaks *breaks, uint32_t v, double value)
{
    const number_list *points = &breaks->points[v];
    struct interval side = breaks->bounds[v], widest = {value, value};
    double blur = LEAST_SHARE * interval_width(side) / 10;
    for (size_t k = number_rank(points, value - blur); k <= number_rank(points, value + blur); k++) {
        struct interval piece = {k ? points->items[k - 1] : side.lower,
                                 k < points->count ? points->items[k] : side.upper};
        widest = interval_width(piece) > interval_width(widest) ? piece : widest;
    }
    return widest;
}

/* Its ends are short numbers, and leave no sliver of the piece. */
static struct interval frame_value(const struct breaks *breaks, uint32_t v, double value, double zoom)
{
    struct interval piece = find_piece(breaks, v, value);
    double reach = interval_width(piece) / zoom / 2, play = reach / 20;
    if (reach < LEAST_SHARE * interval_width(breaks->bounds[v]))
        return piece;
    if (is_whole(breaks, v) && reach < 1)
        return interval_meet(piece, round(value) < piece.upper
                                        ? (struct interval){round(value), round(value) + 1}
                                        : (struct interval){piece.upper - 1, piece.upper});
    struct interval window = {number_shortest_within(value - reach - play, value - reach + play),
                              number_shortest_within(value + reach - play, value + reach + play)};
    if (is_whole(breaks, v))
        window = (struct interval){round(window.lower), round(window.upper)};
    return (struct interval){window.lower < piece.lower + 2 * play ? piece.lower : window.lower,
                             window.upper > piece.upper - 2 * play ? piece.upper : window.upper};
}

bool breaks_zoom(struct breaks *breaks, const double *point, double zoom)
{
    struct interval *window = memory_copy(breaks->bounds, breaks->count, sizeof *window);
    bool added = false;
    for (uint32_t v = 0; v < breaks->count; v++) {
        if (!breaks->curved[v] || isnan(point[v]))
            continue;
        window[v] = frame_value(breaks, v, interval_clamp(window[v], point[v]), zoom);
        size_t before = breaks->zoomed[v].count;
        if (breaks_add(breaks, v, window[v].lower))
            PUSH(breaks->zoomed[v], window[v].lower);
        if (breaks_add(breaks, v, window[v].upper))
            PUSH(breaks->zoomed[v], window[v].upper);
        added = added || breaks->zoomed[v].count > before;
    }
    PUSH(breaks->windows, window);
    return added;
}
