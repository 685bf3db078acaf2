#include "solve/rival.h"

#include <math.h>

bool rival_has_finished(const struct task *task, const struct outcome *outcome)
{
    return outcome->complete || (task->options->top == 1 && outcome->incumbents.count &&
                                 outcome->bound <= task_cutoff(task, outcome->incumbents.items->score));
}

static void *run_rival(void *data)
{
    struct rival *rival = data;
    if (!rival->engine(&rival->task, &rival->outcome, &(struct error){0}))
        rival->outcome.complete = false, rival->outcome.bound = INFINITY;
    if (rival_has_finished(&rival->task, &rival->outcome) && !rival->outcome.doubt)
        *rival->won = true;
    rival->finished = true;
    return NULL;
}

/* Notices and progress belong to the caller's thread. */
bool rival_start(struct rival *rival, search_engine *engine, const struct task *task, atomic_bool *won)
{
    *rival = (struct rival){engine,         won,           .options = *task->options,
                            *task->context, .task = *task, {.bound = INFINITY}};
    rival->options.progress = NULL;
    rival->options.statistics = task->options->statistics ? &rival->statistics : NULL;
    rival->context.cancel = &rival->cancelled;
    rival->context.listener = NULL;
    rival->context.threads = MAX(task->context->threads / 2, 1);
    rival->task.options = &rival->options;
    rival->task.context = &rival->context;
    return rival->started = !pthread_create(&rival->thread, NULL, run_rival, rival);
}

struct outcome rival_join(struct rival *rival, const struct task *task, bool cancel)
{
    if (!rival->started)
        return (struct outcome){.bound = INFINITY};
    rival->cancelled = cancel;
    pthread_join(rival->thread, NULL);
    rival->started = false;
    statistics_merge(task, &rival->statistics);
    return rival->outcome;
}
