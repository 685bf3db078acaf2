#include "search/debug_solution.h"

#include <stdatomic.h>

#include "model/data/points.h"
#include "model/feasibility.h"
#include "model/hidden_variables.h"
#include "search/fixed_leaves/hidden_values.h"

static bool read_point(const struct model *model, struct input *input, double *point)
{
    struct points points;
    bool ok = points_open(&points, model, input) && points_require_columns(&points) &&
              (points_next(&points, point) || input_failed(input) || input_fail(input, "has no row"));
    points_close(&points);
    return ok && !input_failed(input);
}

/* A variable that nothing reads needs no column. */
static void complete_point(const struct model *model, double *point)
{
    bool *read = NEW(bool, model->variables.count);
    model_mark_algebraic(model, read);
    model_mark_tested(model, read);
    for (size_t v = 0; v < model->variables.count; v++) {
        const struct variable *variable = &model->variables.items[v];
        if (isnan(point[v]) && !read[v])
            point[v] = interval_clamp((struct interval){variable->lower, variable->upper}, 0);
    }
    free(read);
    double *outputs = NEW(double, model->outputs.count);
    hidden_evaluate_many(model, 1, point, outputs);
    free(outputs);
}

bool debug_solution_read(struct debug_solution *solution, const struct model *model, const char *path,
                         const struct context *context, struct error *error)
{
    solution->point = NEW(double, model->variables.count);
    struct input input;
    bool ok = input_open(&input, path, context, error) && read_point(model, &input, solution->point);
    if (!input_close(&input) || !ok)
        return false;
    complete_point(model, solution->point);
    for (size_t v = 0; v < model->variables.count; v++)
        if (!variable_admits(&model->variables.items[v], solution->point[v]))
            return fail(error, "%s: '%s' cannot have the value that it has there", path,
                        model->variables.items[v].name);
    if (!model_admits(model, solution->point))
        hidden_values_solve(model, context, solution->point);
    uint32_t broken =
        model_broken_constraint(model, solution->point, FEASIBILITY_TOLERANCE, FEASIBILITY_TOLERANCE);
    if (broken != NONE)
        notice(context, NOTICE_WARNING, "%s breaks the constraint '%s', so it is right to cut it off", path,
               model->constraints.items[broken].name);
    return true;
}

void debug_view_init(struct debug_view *view, const struct task *task)
{
    *view = (struct debug_view){task->options->debug};
    if (!view->solution)
        return;
    const struct model *source = task->auxiliary ? task->auxiliary->source : task->grid->model;
    view->point = NEW(double, task->grid->count);
    view->cells = NEW(uint32_t, task->grid->count);
    memcpy(view->point, view->solution->point, source->variables.count * sizeof *view->point);
    if (task->auxiliary)
        auxiliary_extend(task->auxiliary, view->point);
    view->score = task_score(task, view->point);
    view->score -= LEAST_GAP * (fabs(view->score) + model_objective_size(source, view->point));
    for (uint32_t v = 0; v < task->grid->count; v++)
        view->cells[v] = grid_locate(task->grid, v, view->point[v]);
}

void debug_view_free(struct debug_view *view)
{
    free(view->point);
    free(view->cells);
}

bool debug_expect(const struct debug_view *view, bool kept, double cutoff, const char *step)
{
    const char *none = NULL;
    if (!kept && view->score > cutoff)
        atomic_compare_exchange_strong(&view->solution->culprit, &none, step);
    return kept;
}

bool debug_is_within(const struct debug_view *view, const struct task *task, const struct interval *bounds,
                     double share)
{
    for (size_t v = 0; v < task->grid->count; v++) {
        double value = view->point[v];
        if (task->grid->model->variables.items[v].kind != VARIABLE_CATEGORY &&
            fabs(value - interval_clamp(bounds[v], value)) > share * fabs(value))
            return false;
    }
    return true;
}

void debug_check_bounds(const struct debug_view *view, const struct task *task, const struct interval *bounds)
{
    if (view->solution)
        debug_expect(view, debug_is_within(view, task, bounds, FEASIBILITY_TOLERANCE), -INFINITY,
                     "the tightening of the bounds");
}

void debug_check_outcome(const struct task *task, const struct outcome *outcome)
{
    if (!task->options->debug || task->options->shard.count)
        return;
    struct debug_view view;
    debug_view_init(&view, task);
    double best = outcome_best_score(outcome);
    best += task->auxiliary ? 2 * ZERO_GAP : 0;
    debug_expect(&view, false,
                 fmax(fmax(isfinite(best) ? task_reach(task, best, DEFAULT_GAP) : best, outcome->bound),
                      task_user_cutoff(task)),
                 "the engine's verdict");
    debug_view_free(&view);
}
