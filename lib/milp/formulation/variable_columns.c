#include "milp/formulation/variable_columns.h"

#include "milp/formulation/threshold_margins.h"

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

struct interval layout_values(const struct layout *layout, uint32_t variable, struct run run)
{
    const struct grid *grid = layout->grid;
    const struct placement *placement = &layout->placements[variable];
    if (placement->chosen)
        return (struct interval){margin_cell(placement, grid, variable, run.first).lower,
                                 margin_cell(placement, grid, variable, run.last).upper};
    double least = grid_least(grid, variable, run.first);
    if (run.first > 0 && !is_integer(layout, variable))
        least = fmin(grid->axes[variable].cuts.items[run.first - 1] + placement->epsilon,
                     grid_greatest(grid, variable, run.first));
    double lower = fmax(least, placement->bounds.lower);
    double upper = fmin(grid_greatest(grid, variable, run.last), placement->bounds.upper);
    /* An implied bound may be off by rounding. */
    return (struct interval){lower - upper < 1e-12 * fabs(upper) ? fmin(lower, upper) : lower, upper};
}

/* An empty run is a whole step empty, for a solver to see, and has no end that dwarfs the range. */
struct interval layout_span(const struct layout *layout, uint32_t variable, struct run run)
{
    const struct placement *placement = &layout->placements[variable];
    if (placement->value == NONE)
        return (struct interval){run.first + 1, run.last + 1};
    struct interval values = layout_values(layout, variable, run);
    if (!interval_is_empty(values))
        return (struct interval){units_to_column(placement->units, values.lower),
                                 units_to_column(placement->units, values.upper)};
    double end = units_to_column(placement->units, interval_clamp(placement->bounds, values.lower));
    double step = fmax(1, SOLVER_INTEGRALITY * fabs(end));
    return values.lower > placement->bounds.lower ? (struct interval){end + step, end}
                                                  : (struct interval){end, end - step};
}

void layout_add_value(const struct layout *layout, struct milp *milp, double coefficient, uint32_t variable)
{
    const struct placement *placement = &layout->placements[variable];
    milp_term(milp, coefficient * placement->units.unit, placement->value);
    milp_constant(milp, coefficient * placement->units.origin);
}

static uint32_t read_coordinate(const struct layout *layout, uint32_t v, double at)
{
    const struct placement *placement = &layout->placements[v];
    if (placement->value == NONE)
        return (uint32_t)fmin(fmax(round(at), 1), layout->grid->axes[v].cells) - 1;
    at = units_to_value(placement->units, at);
    if (is_integer(layout, v))
        return grid_locate(layout->grid, v, round(at));
    /* The margin between two cells may lie on either side of their threshold. */
    uint32_t cell = grid_locate(layout->grid, v, at + placement->epsilon / 2);
    bool below = at < layout_values(layout, v, (struct run){cell, cell}).lower - placement->epsilon / 2;
    return below ? grid_locate(layout->grid, v, at - placement->epsilon / 2) : cell;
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
static void add_coordinate(struct layout *layout, struct milp *milp, uint32_t v,
                           struct layout_options options)
{
    struct placement *placement = &layout->placements[v];
    const char *name = layout->grid->model->variables.items[v].name;
    uint32_t cells = layout->grid->axes[v].cells;
    bool valued = placement->value != NONE, real = valued && !is_integer(layout, v);
    double safe = valued ? margin_safe(placement) : SAFETY_FACTOR * SOLVER_INTEGRALITY * cells;
    double gap = isnan(options.epsilon) ? safe : options.epsilon;
    if (real ? narrowest_cell(layout->grid, v) < gap : safe > 1) {
        notice(options.context, NOTICE_DETAIL,
               "'%s' keeps its binaries, as its thresholds are too close for its range", name);
        return;
    }
    if (real && gap < safe / 2)
        notice(options.context, NOTICE_WARNING,
               "two trees may take opposite sides of a threshold on '%s'; an epsilon of %.1g "
               "would keep them together",
               name, safe);
    placement->epsilon = gap;
    placement->coupled = valued;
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
        add_coordinate(layout, milp, v, options);
    if (placement->coordinate != NONE)
        return true;
    add_binaries(layout, milp, v);
    if (tied)
        tie_value(layout, milp, v);
    return true;
}

/* A row on one variable is a bound, and a cell beyond the bounds is ruled out exactly. */
static bool *find_coupled(const struct program *program, const bool *in_leaves)
{
    bool *coupled = NEW(bool, program->model->variables.count), trees = false;
    EACH (row, program->rows) {
        trees = trees || row->form.sums.count;
        EACH (entry, row->form.variables)
            coupled[entry->index] |= row->form.sums.count || row->form.variables.count > 1;
    }
    for (size_t v = 0; trees && v < program->model->variables.count; v++)
        coupled[v] |= in_leaves[v];
    return coupled;
}

static void start_placements(struct layout *layout, const struct program *program, double epsilon)
{
    const struct grid *grid = layout->grid;
    struct interval *bounds = program_implied_bounds(program, 0);
    bool *in_leaves = NEW(bool, grid->count);
    EACH (block, grid->model->blocks)
        block_mark_read(block, in_leaves);
    bool *coupled = find_coupled(program, in_leaves);
    for (uint32_t v = 0; v < grid->count; v++)
        layout->placements[v] = (struct placement){NONE,
                                                   NONE,
                                                   .units = OWN_UNITS,
                                                   .bounds = bounds[v],
                                                   .in_trees = in_leaves[v] || grid->axes[v].cells > 1,
                                                   .coupled = coupled[v],
                                                   .epsilon = isnan(epsilon) ? 0 : epsilon};
    free(coupled);
    free(in_leaves);
    free(bounds);
}

/*
 * Rows that fix a variable leave it a range of mere rounding, which is no measure of its size. Such a range
 * grows when the rows are `loosened`.
 */
static struct interval telling_bounds(const struct layout *layout, uint32_t v, struct interval loosened)
{
    const struct variable *variable = &layout->grid->model->variables.items[v];
    struct interval bounds = layout->placements[v].bounds;
    bool fixed = interval_width(loosened) >= 2 * interval_width(bounds);
    return fixed ? (struct interval){variable->lower, variable->upper} : bounds;
}

static void choose_units(struct layout *layout, const struct program *program)
{
    const struct grid *grid = layout->grid;
    struct interval *loosened = program_implied_bounds(program, PROPAGATION_SLACK);
    struct value_sizes *values = NEW(struct value_sizes, grid->count);
    for (uint32_t v = 0; v < grid->count; v++) {
        struct interval bounds = telling_bounds(layout, v, loosened[v]);
        double detail = layout->placements[v].in_trees ? margin_detail(bounds, &grid->axes[v].cuts) : 0;
        values[v] = (struct value_sizes){bounds, detail, entries_find(&program->objective.variables, v),
                                         is_integer(layout, v)};
    }
    units_follow_rows(program, values);
    for (uint32_t v = 0; v < grid->count; v++)
        layout->placements[v].units = units_choose(values[v]);
    free(values);
    free(loosened);
}

static void add_value(struct layout *layout, struct milp *milp, uint32_t v, double epsilon)
{
    struct placement *placement = &layout->placements[v];
    if (isnan(epsilon) && !is_integer(layout, v))
        margin_choose(placement, layout->grid, v);
    struct column_name name = {units_are_own(placement->units) ? 'x' : 'u', v + 1};
    placement->value = milp_add_column(milp, name, units_to_column(placement->units, placement->bounds.lower),
                                       units_to_column(placement->units, placement->bounds.upper));
    LAST(milp->columns).integer = is_integer(layout, v) && placement->units.unit == 1;
}

bool layout_build(struct layout *layout, struct milp *milp, const struct program *program,
                  const struct grid *grid, struct layout_options options, struct error *error)
{
    *layout = (struct layout){grid, NEW(struct placement, grid->count), NONE};
    start_placements(layout, program, options.epsilon);
    if (options.rescale)
        choose_units(layout, program);
    milp_add_column(milp, (struct column_name){'k'}, 1, 1);
    bool *algebraic = NEW(bool, grid->count), ok = true;
    model_mark_algebraic(grid->model, algebraic);
    for (uint32_t v = 0; v < grid->count; v++)
        if (algebraic[v])
            add_value(layout, milp, v, options.epsilon);
    free(algebraic);
    for (uint32_t v = 0; ok && v < grid->count; v++)
        ok = place_cells(layout, milp, v, options, error);
    return ok;
}

void layout_free(struct layout *layout)
{
    free(layout->placements);
    *layout = (struct layout){0};
}
