#include "milp/layout.h"

#include "model/propagate.h"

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

uint32_t layout_read_cell(const struct layout *layout, uint32_t variable, const double *solution)
{
    const struct placement *placement = &layout->placements[variable];
    const double *binaries = solution + placement->first_binary;
    uint32_t count = layout->grid->axes[variable].cells, best = 0;
    double most = -INFINITY, before = 0;
    for (uint32_t cell = 0; cell < count; cell++) {
        double value = placement->stepped && cell + 1 == count ? 1 : binaries[cell];
        if (value - before > most)
            most = value - before, best = cell;
        before = placement->stepped ? value : 0;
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

static double cell_end(const struct grid *grid, uint32_t v, uint32_t cell, enum relation relation,
                       struct interval bounds, double epsilon)
{
    if (relation == AT_MOST)
        return fmin(grid_greatest(grid, v, cell), bounds.upper);
    if (cell == 0 || grid->model->variables.items[v].kind == VARIABLE_INTEGER)
        return fmax(grid_least(grid, v, cell), bounds.lower);
    double above = grid->axes[v].cuts.items[cell - 1] + epsilon;
    return fmax(fmin(above, grid_greatest(grid, v, cell)), bounds.lower);
}

/* The value is at least the sum of the cells' lower ends times their indicators, and at most the upper. */
static bool tie_value(const struct layout *layout, struct milp *milp, uint32_t v, struct interval bounds,
                      double epsilon, struct error *error)
{
    const struct grid *grid = layout->grid;
    if (isinf(bounds.lower) || isinf(bounds.upper))
        return fail(error,
                    "'%s' is in both a tree and a linear term, so a MILP needs %s bound for it; give one "
                    "with --bound or --bounds-from",
                    grid->model->variables.items[v].name, isinf(bounds.lower) ? "a lower" : "an upper");
    static const enum relation RELATIONS[] = {AT_LEAST, AT_MOST};
    for (size_t i = 0; i < COUNT_OF(RELATIONS); i++) {
        milp_term(milp, 1, layout->placements[v].value);
        for (uint32_t cell = 0; cell < grid->axes[v].cells; cell++)
            layout_add_cells(layout, milp, -cell_end(grid, v, cell, RELATIONS[i], bounds, epsilon), v,
                             (struct cells){&(struct run){cell, cell}, 1});
        milp_end_row(milp, RELATIONS[i], 0);
    }
    return true;
}

static void add_values(struct layout *layout, struct milp *milp, const struct interval *bounds)
{
    const struct model *model = layout->grid->model;
    bool *algebraic = NEW(bool, model->variables.count);
    model_mark_algebraic(model, algebraic);
    for (uint32_t v = 0; v < model->variables.count; v++) {
        layout->placements[v].value = NONE;
        if (!algebraic[v])
            continue;
        layout->placements[v].value =
            milp_add_column(milp, (struct column_name){'x', v + 1}, bounds[v].lower, bounds[v].upper);
        LAST(milp->columns).integer = model->variables.items[v].kind == VARIABLE_INTEGER;
    }
    free(algebraic);
}

bool layout_build(struct layout *layout, struct milp *milp, const struct program *program,
                  const struct grid *grid, double epsilon, struct error *error)
{
    *layout = (struct layout){grid, NEW(struct placement, grid->count)};
    if (!grid_check_bounds(grid, error))
        return false;
    struct interval *bounds = program_implied_bounds(program);
    milp_add_column(milp, (struct column_name){'k'}, 1, 1);
    add_values(layout, milp, bounds);
    bool ok = true;
    for (uint32_t v = 0; ok && v < grid->count; v++) {
        add_binaries(layout, milp, v);
        if (layout->placements[v].value != NONE && grid->axes[v].cells > 1)
            ok = tie_value(layout, milp, v, bounds[v], epsilon, error);
    }
    free(bounds);
    return ok;
}

void layout_free(struct layout *layout)
{
    free(layout->placements);
    *layout = (struct layout){0};
}
