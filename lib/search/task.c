#include "search/task.h"

#include "model/evaluate.h"
#include "model/feasibility.h"

/* An auxiliary variable holds a rounded product, and where terms cancel that is too rough. */
double task_score(const struct task *task, double *point)
{
    if (task->auxiliary && task->program->envelope.link.kind == LINK_IDENTITY)
        return task->sign * model_evaluate(task->auxiliary->source, point, NULL);
    double *sums = NEW(double, task->grid->model->outputs.count);
    model_sum_blocks(task->grid->model, point, sums);
    double value = form_value(&task->program->objective, sums, point, &(double){0});
    free(sums);
    return task->sign * value;
}

double task_objective(const struct task *task, double score)
{
    return envelope_apply(task->program->envelope, task->sign * score);
}

static double reach_from(const struct task *task, double value, double share)
{
    double change = share * fabs(value);
    double limit = value + (task->program->model->maximize ? change : -change);
    return task->sign * envelope_reach(task->program->envelope, limit, copysign(1, share) * task->sign);
}

double task_reach(const struct task *task, double score, double share)
{
    return reach_from(task, task_objective(task, score), share);
}

/* Where the terms cancel, the rounding of a long sum would be more than the gap allows. */
double score_noise(double score, double size)
{
    return fmax(DATA_ROUNDING * size, fmin(SUM_ROUNDING * size, LEAST_GAP * fabs(score)));
}

/*
 * The default gap saves no time, and closing it gives the same answer on any number of threads. Of a wider
 * gap, a little is left for short numbers.
 */
double task_cutoff(const struct task *task, double score)
{
    double gap = task->options->gap;
    return gap <= DEFAULT_GAP ? score : fmax(score, task_reach(task, score, gap - DEFAULT_GAP / 2));
}

static double largest_face(const struct form *form, const struct block *block)
{
    double largest = 0;
    for (uint32_t face = 0; face < block->face_count; face++)
        largest = fmax(largest, fabs(form_face_value(form, block, face)));
    return largest;
}

/* The size of the objective's terms that may cancel: its constants, and variables that keep away from 0. */
static double cancelling_size(const struct task *task)
{
    const struct form *objective = &task->program->objective;
    double size = fabs(objective->constant);
    EACH (block, task->program->model->blocks)
        size += largest_face(objective, block);
    EACH (entry, objective->variables) {
        const struct variable *variable = &task->program->model->variables.items[entry->index];
        struct interval bounds =
            task->bounds ? task->bounds[entry->index] : (struct interval){variable->lower, variable->upper};
        size += fabs(entry->value * interval_clamp(bounds, 0));
    }
    return size;
}

double task_score_below(const struct task *task, double objective)
{
    return reach_from(task, objective, -DEFAULT_GAP) - 4 * DATA_ROUNDING * cancelling_size(task) -
           UNDERFLOW_MARGIN;
}

double task_user_cutoff(const struct task *task)
{
    return task->options->cutoff ? *task->options->cutoff : -INFINITY;
}

void task_report(const struct task *task, double score, double bound)
{
    if (task->options->progress)
        progress_note(task->options->progress, isinf(score) ? NAN : task_objective(task, score),
                      task_objective(task, fmax(fmax(bound, score), task_user_cutoff(task))), task->context);
}

bool outcome_is_sound(const struct task *task, const struct outcome *outcome)
{
    const struct model *model = task->auxiliary ? task->auxiliary->source : task->program->model;
    bool sound = outcome->incumbents.count <= (size_t)task->options->top && !isnan(outcome->bound);
    EACH (incumbent, outcome->incumbents) {
        double *point = memory_copy(incumbent->point, task->grid->count, sizeof *point);
        sound = sound && model_admits(model, point) &&
                (incumbent == outcome->incumbents.items || incumbent[-1].score >= incumbent->score);
        free(point);
    }
    return sound;
}
