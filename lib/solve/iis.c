#include "solve/iis.h"

#include "search/box/box_search.h"

enum { MOST_NAMED = 8 };

/* `model` differs from the task's in its constraints alone. */
static bool is_surely_infeasible(const struct task *task, const struct model *model)
{
    struct engine_options options = *task->options;
    struct context context = *task->context;
    context.time_limit = fmin(context.time_limit, context_clock(&context) + 2);
    options.work_limit = task->context->tuning->iis_work / task->program->rows.count;
    context.threads = options.top = 1;
    options.cutoff = NULL;
    options.progress = NULL;
    options.debug = NULL;
    options.statistics = NULL;
    struct grid grid = *task->grid;
    grid.model = model;
    struct program program;
    struct outcome outcome = {.bound = INFINITY};
    struct error ignored = {0};
    bool infeasible =
        program_build(&program, model, &ignored) &&
        box_search(&(struct task){&program, &grid, &options, &context, 1}, &outcome, &ignored) &&
        outcome.complete && !outcome.incumbents.count;
    incumbents_free(&outcome.incumbents);
    program_free(&program);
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

static char *name_bounds(const struct model *model)
{
    text_list names = {0};
    bool *read = NEW(bool, model->variables.count);
    struct program program;
    if (program_build(&program, model, &(struct error){0}))
        program_mark_read(&program, read);
    for (size_t v = 0; v < model->variables.count; v++) {
        const struct variable *variable = &model->variables.items[v];
        if (read[v] && (isfinite(variable->lower) || isfinite(variable->upper)))
            PUSH(names, variable->name);
    }
    program_free(&program);
    free(read);
    return join_some(&names);
}

bool iis_explain(const struct task *task, struct error *error)
{
    struct model model = *task->program->model;
    size_t count = model.constraints.count;
    if (!count || count > task->context->tuning->iis_constraints)
        return fail_as(error, FAULT_NO_POINT, INFEASIBLE_MESSAGE);
    model.objective = (struct polynomial){0};
    model.constraints.items = memory_copy(model.constraints.items, count, sizeof *model.constraints.items);
    reduce(task, &model);
    char *rows = name_constraints(&model), *bounds = name_bounds(&model);
    error_record(error, FAULT_NO_POINT, NULL, 0, "the model is infeasible: no point meets %s '%s'%s%s%s",
                 model.constraints.count > 1 ? "all of the constraints" : "the constraint", rows,
                 *bounds ? " within the bounds of '" : "", bounds, *bounds ? "'" : "");
    free(rows);
    free(bounds);
    free(model.constraints.items);
    return false;
}
