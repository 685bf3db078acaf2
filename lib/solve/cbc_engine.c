/* The engine that hands the MILP to CBC. */
#include "milp/cbc.h"
#include "solve/engine.h"

static bool watch(const void *context, double value, double bound)
{
    const struct task *task = context;
    double score = task->sign * value;
    task_show_progress(task, score, task->sign * bound);
    return isinf(score) || task_cutoff(task, score) == score || task->sign * bound > task_cutoff(task, score);
}

bool search_with_cbc(const struct task *task, struct outcome *outcome, struct error *error)
{
    struct milp milp = {0};
    struct layout layout = {0};
    struct cbc_job job = {task->options->time_limit, watch, task};
    struct cbc_result result = {0};
    bool ok = formulate(&milp, &layout, task->program, task->grid, &task->options->formulate, error) &&
              cbc_solve(&milp, &job, &result, error);
    if (ok) {
        outcome->complete = result.status != CBC_STOPPED;
        outcome->bound = outcome->complete ? -INFINITY : task->sign * result.bound;
    }
    if (result.solution) {
        outcome->cells = NEW(uint32_t, task->grid->count);
        for (uint32_t v = 0; v < task->grid->count; v++)
            outcome->cells[v] = layout_read_cell(&layout, v, result.solution);
    }
    free(result.solution);
    layout_free(&layout);
    milp_free(&milp);
    return ok;
}
