#include "milp/export/tolerance_caveats.h"

#include "milp/formulation/formulate.h"
#include "milp/formulation/row_scaling.h"
#include "milp/formulation/threshold_margins.h"

static bool has_margins(const struct layout *layout, uint32_t v)
{
    return layout->placements[v].coupled && layout->grid->axes[v].cells > 1;
}

static char *describe_variable(const struct layout *layout, uint32_t v)
{
    const struct placement *placement = &layout->placements[v];
    const struct variable *variable = &layout->grid->model->variables.items[v];
    bool whole = variable->kind == VARIABLE_INTEGER;
    if (placement->value == NONE || !(has_margins(layout, v) || (whole && placement->units.unit != 1)))
        return NULL;
    double range = interval_width(placement->bounds), least = margin_safe(placement) / SAFETY_FACTOR;
    if (whole && placement->units.unit != 1)
        return text_format(
            "'%s' has no safe epsilon, and is written as a real, as solvers cannot count over a "
            "range of %.3g; narrow its bounds,",
            variable->name, range);
    if (whole)
        return least > 1 ? text_format("'%s' has no safe epsilon, as solvers cannot tell whole numbers apart "
                                       "over a range of %.3g; narrow its bounds, declare it real,",
                                       variable->name, range)
                         : NULL;
    double gap = margin_narrowest(layout, v);
    if (gap >= least || (!placement->chosen && placement->epsilon < least))
        return NULL;
    return text_format("'%s' has no safe epsilon, as its cells leave room for only %.3g in a range of %.3g; "
                       "narrow its bounds,",
                       variable->name, gap, range);
}

static char *describe_first(const struct layout *layout, const struct milp *milp,
                            const struct program *program)
{
    for (uint32_t v = 0; v < layout->grid->count; v++) {
        char *caveat = describe_variable(layout, v);
        if (caveat)
            return caveat;
    }
    if (layout->uneven_row != NONE)
        return text_format(
            "the terms of the constraint '%s' differ too much in size for a solver's tolerances; "
            "narrow the bounds of its variables,",
            program->model->constraints.items[layout->uneven_row].name);
    if (rescale_objective_is_uneven(milp))
        return text_copy(
            "a cost in the objective is too small for a solver's tolerances; change the units of "
            "its variable,");
    return NULL;
}

char *caveats_describe(const struct layout *layout, const struct milp *milp, const struct program *program)
{
    char *first = describe_first(layout, milp, program);
    char *caveat = first ? text_format("%s or use mopsolve", first) : NULL;
    free(first);
    return caveat;
}

static bool needs_margins(const struct layout *layout)
{
    for (uint32_t v = 0; v < layout->grid->count; v++)
        if (has_margins(layout, v) && layout->grid->model->variables.items[v].kind == VARIABLE_REAL)
            return true;
    return layout->rows_have_margins;
}

struct caveats caveats_find(const struct program *program, const struct context *context)
{
    struct formulate_options options = {FORMULATION_SPLIT, NAN, .rescale = true};
    struct caveats caveats = {0};
    if (!program->rows.count && !program_has_terms(program) &&
        model_leaves(program->model) == LEAVES_CONSTANT)
        return caveats;
    struct grid grid;
    struct milp milp = {0};
    struct layout layout = {0};
    grid_build(&grid, program->model, GRID_VALUES);
    if (formulate(&milp, &layout, program, &grid, &options, context, &(struct error){0}))
        caveats = (struct caveats){caveats_describe(&layout, &milp, program), needs_margins(&layout)};
    layout_free(&layout);
    milp_free(&milp);
    grid_free(&grid);
    return caveats;
}
