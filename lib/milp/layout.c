#include "milp/layout.h"

#include "base/notice.h"

static const double EPSILON = 1e-6;

/*
 * Solvers take a binary within 1e-5 of 0 for 0, which lets a coordinate stray from its box by that share of
 * its range. So boxes must be further apart than this share, and than the solvers' tolerance on rows.
 */
static const double SAFE_SHARE = 1e-4, SAFE_GAP = 1e-5;

void layout_add_cells(const struct layout *layout, struct milp *milp, double coefficient, uint32_t variable,
                      struct cells cells)
{
    const struct placement *placement = &layout->placements[variable];
    for (size_t i = 0; i < cells.count; i++) {
        struct run run = cells.runs[i];
        if (!placement->stepped) {
            for (uint32_t cell = run.first; cell <= run.last; cell++)
                milp_term(milp, coefficient, placement->first_binary + cell);
            continue;
        }
        if (run.first > 0)
            milp_term(milp, -coefficient, placement->first_binary + run.first - 1);
        if (run.last + 1 < layout->grid->axes[variable].cells)
            milp_term(milp, coefficient, placement->first_binary + run.last);
        else
            milp_constant(milp, coefficient);
    }
}

static bool is_integer(const struct layout *layout, uint32_t v)
{
    return layout->grid->model->variables.items[v].kind == VARIABLE_INTEGER;
}

struct interval layout_span(const struct layout *layout, uint32_t variable, struct run run)
{
    const struct grid *grid = layout->grid;
    const struct placement *placement = &layout->placements[variable];
    if (placement->value == NONE)
        return (struct interval){run.first + 1, run.last + 1};
    double least = grid_least(grid, variable, run.first);
    if (run.first > 0 && !is_integer(layout, variable))
        least = fmin(grid->axes[variable].cuts.items[run.first - 1] + placement->epsilon,
                     grid_greatest(grid, variable, run.first));
    double lower = fmax(least, placement->bounds.lower);
    double upper = fmin(grid_greatest(grid, variable, run.last), placement->bounds.upper);
    /* An implied bound may be off by rounding. */
    return (struct interval){lower - upper < 1e-12 * fabs(upper) ? fmin(lower, upper) : lower, upper};
}

static uint32_t read_coordinate(const struct layout *layout, uint32_t v, double at)
{
    const struct placement *placement = &layout->placements[v];
    if (placement->value == NONE)
        return (uint32_t)fmin(fmax(round(at), 1), layout->grid->axes[v].cells) - 1;
    return grid_locate(layout->grid, v, is_integer(layout, v) ? round(at) : at - placement->epsilon / 2);
}

double layout_weight(const struct layout *layout, uint32_t variable, struct run run, const double *solution)
{
    const struct placement *placement = &layout->placements[variable];
    const double *binaries = solution + placement->first_binary;
    if (placement->stepped)
        return (run.last + 1 < layout->grid->axes[variable].cells ? binaries[run.last] : 1) -
               (run.first > 0 ? binaries[run.first - 1] : 0);
    double weight = 0;
    for (uint32_t cell = run.first; cell <= run.last; cell++)
        weight += binaries[cell];
    return weight;
}

uint32_t layout_read_cell(const struct layout *layout, uint32_t variable, const double *solution)
{
    const struct placement *placement = &layout->placements[variable];
    if (placement->coordinate != NONE)
        return read_coordinate(layout, variable, solution[placement->coordinate]);
    uint32_t best = 0;
    double most = -INFINITY;
    for (uint32_t cell = 0; cell < layout->grid->axes[variable].cells; cell++) {
        double weight = layout_weight(layout, variable, (struct run){cell, cell}, solution);
        if (weight > most)
            most = weight, best = cell;
    }
    return best;
}

static void add_binaries(struct layout *layout, struct milp *milp, uint32_t v)
{
    const struct variable *variable = &layout->grid->model->variables.items[v];
    struct placement *placement = &layout->placements[v];
    uint32_t cells = layout->grid->axes[v].cells;
    placement->stepped = variable->kind != VARIABLE_CATEGORY || cells <= 2;
    placement->first_binary = (uint32_t)milp->columns.count;
    for (uint32_t j = 1; j <= cells - placement->stepped; j++) {
        uint32_t column = milp_add_column(milp, (struct column_name){'b', v + 1, j}, 0, 1);
        milp->columns.items[column].integer = true;
        if (!placement->stepped) {
            milp_term(milp, 1, column);
        } else if (j > 1) {
            milp_term(milp, 1, column - 1);
            milp_term(milp, -1, column);
            milp_end_row(milp, AT_MOST, 0);
        }
    }
    if (!placement->stepped)
        milp_end_row(milp, EQUAL_TO, 1);
}

/* The value is at least the sum of the cells' lower ends times their indicators, and at most the upper. */
static void tie_value(const struct layout *layout, struct milp *milp, uint32_t v)
{
    static const enum relation RELATIONS[] = {AT_LEAST, AT_MOST};
    uint32_t cells = layout->grid->axes[v].cells;
    for (size_t i = 0; i < COUNT_OF(RELATIONS); i++) {
        milp_term(milp, 1, layout->placements[v].value);
        for (struct run cell = {0, 0}; cell.first < cells; cell.last = ++cell.first) {
            struct interval span = layout_span(layout, v, cell);
            layout_add_cells(layout, milp, RELATIONS[i] == AT_LEAST ? -span.lower : -span.upper, v,
                             (struct cells){&cell, 1});
        }
        milp_end_row(milp, RELATIONS[i], 0);
    }
    /* Cells beyond the implied bounds have no weight, even in the relaxation. */
    for (struct run cell = {0, 0}; cell.first < cells; cell.last = ++cell.first) {
        struct interval span = layout_span(layout, v, cell);
        layout_add_cells(layout, milp, span.lower > span.upper, v, (struct cells){&cell, 1});
    }
    milp_end_row(milp, AT_MOST, 0);
}

static double narrowest_cell(const struct grid *grid, uint32_t v)
{
    double narrowest = INFINITY;
    for (uint32_t cell = 1; cell < grid->axes[v].cells; cell++)
        narrowest = fmin(narrowest, grid_greatest(grid, v, cell) - grid->axes[v].cuts.items[cell - 1]);
    return narrowest;
}

/* Does nothing if a coordinate could not keep the cells apart without losing one. */
static void add_coordinate(struct layout *layout, struct milp *milp, uint32_t v, double epsilon)
{
    struct placement *placement = &layout->placements[v];
    const char *name = layout->grid->model->variables.items[v].name;
    uint32_t cells = layout->grid->axes[v].cells;
    bool valued = placement->value != NONE, real = valued && !is_integer(layout, v);
    double range = valued ? placement->bounds.upper - placement->bounds.lower : cells;
    double safe = fmax(SAFE_SHARE * range, SAFE_GAP), gap = isnan(epsilon) ? safe : epsilon;
    if (real ? narrowest_cell(layout->grid, v) < gap : safe > 1) {
        notice(NOTICE_DETAIL, "'%s' keeps its binaries, as its thresholds are too close for its range", name);
        return;
    }
    if (real && gap < safe / 2)
        notice(NOTICE_WARNING,
               "two trees may take opposite sides of a threshold on '%s'; an epsilon of %.1g "
               "would keep them together",
               name, safe);
    placement->epsilon = gap;
    placement->coordinate =
        valued ? placement->value : milp_add_column(milp, (struct column_name){'c', v + 1}, 1, cells);
}

static bool place_cells(struct layout *layout, struct milp *milp, uint32_t v, struct layout_options options,
                        struct error *error)
{
    const struct placement *placement = &layout->placements[v];
    bool cut = layout->grid->axes[v].cells > 1, tied = cut && placement->value != NONE;
    if (tied && (isinf(placement->bounds.lower) || isinf(placement->bounds.upper)))
        return fail(error,
                    "'%s' is in both a tree and a linear term, so a MILP needs %s bound for it; give one "
                    "with --bound or --bounds-from",
                    layout->grid->model->variables.items[v].name,
                    isinf(placement->bounds.lower) ? "a lower" : "an upper");
    if (cut && options.boxed && options.boxed[v])
        add_coordinate(layout, milp, v, options.epsilon);
    if (placement->coordinate != NONE)
        return true;
    add_binaries(layout, milp, v);
    if (tied)
        tie_value(layout, milp, v);
    return true;
}

static void add_values(struct layout *layout, struct milp *milp)
{
    const struct model *model = layout->grid->model;
    bool *algebraic = NEW(bool, model->variables.count);
    model_mark_algebraic(model, algebraic);
    for (uint32_t v = 0; v < model->variables.count; v++) {
        struct interval bounds = layout->placements[v].bounds;
        if (!algebraic[v])
            continue;
        layout->placements[v].value =
            milp_add_column(milp, (struct column_name){'x', v + 1}, bounds.lower, bounds.upper);
        LAST(milp->columns).integer = is_integer(layout, v);
    }
    free(algebraic);
}

bool layout_build(struct layout *layout, struct milp *milp, const struct program *program,
                  const struct grid *grid, struct layout_options options, struct error *error)
{
    *layout = (struct layout){grid, NEW(struct placement, grid->count)};
    struct interval *bounds = program_implied_bounds(program, 0);
    for (uint32_t v = 0; v < grid->count; v++)
        layout->placements[v] = (struct placement){
            NONE, NONE, .bounds = bounds[v], .epsilon = isnan(options.epsilon) ? EPSILON : options.epsilon};
    free(bounds);
    milp_add_column(milp, (struct column_name){'k'}, 1, 1);
    add_values(layout, milp);
    bool ok = true;
    for (uint32_t v = 0; ok && v < grid->count; v++)
        ok = place_cells(layout, milp, v, options, error);
    return ok;
}

void layout_free(struct layout *layout)
{
    free(layout->placements);
    *layout = (struct layout){0};
}
