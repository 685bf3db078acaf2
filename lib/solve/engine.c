#include "solve/engine.h"

#include "base/deadline.h"
#include "base/notice.h"

double task_objective(const struct task *task, double score)
{
    return envelope_apply(task->program->envelope, task->sign * score);
}

/* So small a gap saves no time, and closing it gives the same answer on any number of threads. */
static const double EXACT_GAP = 1e-6;

double task_cutoff(const struct task *task, double score)
{
    if (task->options->gap <= EXACT_GAP)
        return score;
    struct envelope envelope = task->program->envelope;
    double value = task_objective(task, score), allowed = task->options->gap * fabs(value);
    double limit = value + (task->program->model->maximize ? allowed : -allowed);
    return fmax(score, task->sign * envelope_reach(envelope, limit, task->sign));
}

void task_show_progress(const struct task *task, double score, double bound)
{
    if (isinf(score))
        notice(NOTICE_PROGRESS, "%.0f s: no point yet, bound %.7g", deadline_clock(),
               task_objective(task, bound));
    else
        notice(NOTICE_PROGRESS, "%.0f s: best %.7g, bound %.7g", deadline_clock(),
               task_objective(task, score), task_objective(task, bound));
}
