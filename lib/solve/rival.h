/*
 * An engine that cannot be paused, such as the MIP back end, on a thread of its own beside those that can.
 * Whichever side finishes first cancels the other.
 */
#ifndef MOP_SOLVE_RIVAL_H
#define MOP_SOLVE_RIVAL_H

#include <pthread.h>

#include "search/statistics.h"
#include "search/task.h"

/* Starts zeroed, and must stay where it is. */
struct rival {
    search_engine *engine;
    atomic_bool *won; /* it sets this once it has a verdict that can be relied on */
    atomic_bool cancelled, finished;
    bool started;
    pthread_t thread;

    struct engine_options options;
    struct context context;
    struct statistics statistics;
    struct task task;
    struct outcome outcome;
};

/* Whether an outcome is complete, or within the gap. */
bool rival_has_finished(const struct task *task, const struct outcome *outcome);

/* False if there is no thread to be had. */
bool rival_start(struct rival *rival, search_engine *engine, const struct task *task, atomic_bool *won);

static inline bool rival_is_running(const struct rival *rival)
{
    return rival->started && !rival->finished;
}

/*
 * Waits for its end, which comes at once if it is to be cancelled. Returns what it found, whose incumbents
 * the caller frees. A fault of its own leaves an empty outcome, as the other engines can do without it.
 */
struct outcome rival_join(struct rival *rival, const struct task *task, bool cancel);

#endif
