#include "solve/iis.h"

#include "backend/lp.h"
#include "milp/obbt.h"
#include "presolve/binary_products.h"
#include "presolve/presolve.h"
#include "search/box/box_search.h"
#include "search/nonlinear/nonlinear.h"
#include "search/price/price_search.h"

enum { MOST_NAMED = 8 };

/* A short search of a model without an objective. */
struct trial {
    struct engine_options options;
    struct context context;
    struct error error;
};

/* Where the box search gets nowhere, groups that rows tie together may be to blame. */
static bool search_finds_none(struct trial *trial, const struct task *task)
{
    struct outcome outcome = {.bound = INFINITY};
    struct resumable price;
    bool boxed = (!task->auxiliary || nonlinear_takes(task)) && box_search(task, &outcome, &trial->error);
    if ((!boxed || (!outcome.complete && !outcome.incumbents.count)) &&
        !price_search_open(task, &outcome, &price)) {
        price.run(price.engine, 1, trial->options.work_limit);
        price.close(price.engine, &outcome);
    }
    bool none = outcome.complete && !outcome.incumbents.count;
    incumbents_free(&outcome.incumbents);
    return none;
}

static bool bounds_conflict(const struct trial *trial)
{
    return trial->error.fault == FAULT_NO_POINT && !context_expired(&trial->context);
}

/* `auxiliary` may be NULL. Otherwise `model` is its copy. */
static bool program_has_no_point(struct trial *trial, const struct model *model,
                                 const struct auxiliary_model *auxiliary)
{
    struct program program;
    struct grid grid;
    grid_build(&grid, model, GRID_MISSING);
    struct interval *bounds = auxiliary ? NEW(struct interval, grid.count) : NULL;
    struct task task = {&program, &grid, &trial->options, &trial->context, 1, auxiliary, bounds};
    bool ready = program_build(&program, model, &trial->error) && grid_check_bounds(&grid, &trial->error) &&
                 (!program_has_terms(&program) || lp_load_backend(&trial->error)) &&
                 (!auxiliary || obbt_bounds(auxiliary, &program, &trial->context, bounds, &trial->error));
    bool none = ready ? search_finds_none(trial, &task) : bounds_conflict(trial);
    free(bounds);
    grid_free(&grid);
    program_free(&program);
    return none;
}

static bool model_has_no_point(struct trial *trial, const struct model *model)
{
    if (!model_is_spatial(model) && !model_has_inner_links(model))
        return program_has_no_point(trial, model, NULL);
    struct auxiliary_model auxiliary;
    auxiliary_build(&auxiliary, model);
    bool none = program_has_no_point(trial, auxiliary.model, &auxiliary);
    auxiliary_free(&auxiliary);
    return none;
}

/* What presolve makes of a model holds only with all its constraints, so each trial has its own. */
static bool is_surely_infeasible(const struct task *task, const struct model *model)
{
    struct trial trial = {{.gap = DEFAULT_GAP, .top = 1}, *task->context};
    trial.options.work_limit = task->context->tuning->iis_work / task->program->rows.count;
    trial.context.time_limit = fmin(trial.context.time_limit, context_clock(&trial.context) + 2);
    trial.context.threads = 1;
    trial.context.listener = NULL;
    struct presolve presolve = {0};
    struct presolve_options options = {.allow_missing = true, .distances_are_exact = true};
    bool infeasible = presolve_run(&presolve, model, options, &trial.context, &trial.error)
                          ? model_has_no_point(&trial, presolve.searched)
                          : bounds_conflict(&trial);
    presolve_free(&presolve);
    return infeasible;
}

/* Drops the constraints that the conflict does not need. */
static void reduce(const struct task *task, struct model *model)
{
    for (size_t i = model->constraints.count; i-- > 0 && !context_expired(task->context);) {
        struct constraint *items = model->constraints.items, left_out = items[i];
        size_t after = --model->constraints.count - i;
        memmove(items + i, items + i + 1, after * sizeof *items);
        if (is_surely_infeasible(task, model))
            continue;
        memmove(items + i + 1, items + i, after * sizeof *items);
        items[i] = left_out;
        model->constraints.count++;
    }
}

/* Takes the list's memory. */
static char *join_some(text_list *names)
{
    if (names->count > MOST_NAMED) {
        names->count = MOST_NAMED;
        LAST(*names) = "...";
    }
    char *text = text_join(names, "', '");
    free(names->items);
    return text;
}

static char *name_constraints(const struct model *model)
{
    text_list names = {0};
    EACH (constraint, model->constraints)
        PUSH(names, constraint->name);
    return join_some(&names);
}

static void mark_read(const struct model *model, bool *read)
{
    bool *outputs = NEW(bool, model->outputs.count);
    for (size_t i = model->constraints.count + model->outputs.count; i-- > 0;) {
        bool row = i >= model->outputs.count;
        if (!row && !outputs[i])
            continue;
        EACH (factor, (row ? &model->constraints.items[i - model->outputs.count].body
                           : &model->outputs.items[i].terms)
                          ->factors)
            (factor->symbol.kind == SYMBOL_OUTPUT ? outputs : read)[factor->symbol.index] = true;
    }
    free(outputs);
}

static char *name_bounds(const struct model *model)
{
    text_list names = {0};
    bool *read = NEW(bool, model->variables.count);
    mark_read(model, read);
    for (size_t v = 0; v < model->variables.count; v++) {
        const struct variable *variable = &model->variables.items[v];
        if (read[v] && (isfinite(variable->lower) || isfinite(variable->upper)))
            PUSH(names, variable->name);
    }
    free(read);
    return join_some(&names);
}

/* A variable may be missing only if it may in the task, whichever constraints are left out. */
static struct model question_of(const struct task *task, const struct model *source)
{
    struct model model = *source;
    model.objective = (struct polynomial){0};
    model.constraints.items =
        memory_copy(model.constraints.items, model.constraints.count, sizeof *model.constraints.items);
    model.variables.items =
        memory_copy(model.variables.items, model.variables.count, sizeof *model.variables.items);
    for (size_t v = 0; v < model.variables.count; v++)
        model.variables.items[v].missing = task->grid->axes[v].missing_cell != NONE;
    return model;
}

static void name_conflict(const struct task *task, struct model *model, struct error *error)
{
    reduce(task, model);
    char *rows = name_constraints(model), *bounds = name_bounds(model);
    error_record(error, FAULT_NO_POINT, NULL, 0, "the model is infeasible: no point meets %s '%s'%s%s%s",
                 model->constraints.count > 1 ? "all of the constraints" : "the constraint", rows,
                 *bounds ? " within the bounds of '" : "", bounds, *bounds ? "'" : "");
    free(rows);
    free(bounds);
}

bool iis_explain(const struct task *task, struct error *error)
{
    const struct model *source = task->auxiliary ? task->auxiliary->source : task->program->model;
    size_t count = source->constraints.count;
    if (!count || count > task->context->tuning->iis_constraints)
        return fail_as(error, FAULT_NO_POINT, INFEASIBLE_MESSAGE);
    struct model model = question_of(task, source);
    if (task->auxiliary && !nonlinear_takes(task) && !is_surely_infeasible(task, &model))
        error_record(error, FAULT_NO_POINT, NULL, 0, INFEASIBLE_MESSAGE);
    else
        name_conflict(task, &model, error);
    free(model.constraints.items);
    free(model.variables.items);
    return false;
}
