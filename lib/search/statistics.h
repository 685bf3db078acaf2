/*
 * What each step of the engines has achieved, and the time that it took: the table that ends mopsolve
 * --verbose.
 *
 * A thread counts in statistics of its own. It notes what happens in `current`, and then ends the step, which
 * is charged all the time since the last one ended. That takes one look at the clock, and none unless the
 * task wants statistics.
 */
#ifndef MOP_SEARCH_STATISTICS_H
#define MOP_SEARCH_STATISTICS_H

#include "base/context.h"

enum step {
    STEP_BOX_SETUP,
    STEP_BOX_PROPAGATION,
    STEP_BOX_RULES,
    STEP_BOX_OBJECTIVE,
    STEP_BOX_ROWS,
    STEP_BOX_KNAPSACK,
    STEP_BOX_LAGRANGIAN,
    STEP_BOX_LP,
    STEP_BOX_BRANCHING,
    STEP_BOX_LEAVES,
    STEP_BOX_ASCENT,
    STEP_BOX_LNS,
    STEP_BOX_QUEUE,
    STEP_PRICE_SETUP,
    STEP_PRICE_LP,
    STEP_PRICE_WIDE,
    STEP_PRICE_FIXING,
    STEP_PRICE_ROUNDING,
    STEP_PRICE_KNAPSACK,
    STEP_PRICE_BRANCHING,
    STEP_PRICE_LEAVES,
    STEP_PRICE_QUEUE,

    STEP_SPATIAL_SETUP,
    STEP_SPATIAL_PROPAGATION,
    STEP_SPATIAL_RELAXATION,
    STEP_SPATIAL_PENALTIES,
    STEP_SPATIAL_REDUCED_COSTS,
    STEP_SPATIAL_EXACT,
    STEP_SPATIAL_BRANCHING,
    STEP_SPATIAL_ROUNDING,
    STEP_SPATIAL_NEWTON,
    STEP_SPATIAL_SQP,
    STEP_PIECEWISE_MIP,
    STEP_PIECEWISE_SQP,
    STEP_DP_PLAN,
    STEP_DP_TABLES,
    STEP_MIP_FORMULATION,
    STEP_MIP_BACKEND,
    STEP_MIP_LEAVES,
    STEP_COUNT
};

/* What --debug-solution calls a step that can cut off a point. */
const char *step_phrase(enum step step);

struct step_count {
    size_t calls;
    size_t closed;    /* nodes */
    size_t tightened; /* calls that left the node open, with a smaller domain or bound */
    size_t points;    /* new incumbents */
    size_t nodes;     /* of a branch and bound, which counts them at any one of its steps */
    double seconds;
};

static inline void step_count_add(struct step_count *sum, struct step_count addend)
{
    sum->calls += addend.calls;
    sum->closed += addend.closed;
    sum->tightened += addend.tightened;
    sum->points += addend.points;
    sum->nodes += addend.nodes;
    sum->seconds += addend.seconds;
}

/* The way of a model through mopsolve. */
enum phase { PHASE_READING, PHASE_PRESOLVE, PHASE_SEARCH, PHASE_ANSWER, PHASE_COUNT };

struct statistics {
    const struct context *clock; /* NULL if the steps are not timed */
    double last;                 /* when the last step ended */
    struct step_count current, steps[STEP_COUNT];
    double phase_ends[PHASE_COUNT]; /* on the clock; 0 for a phase that did not end */
};

struct task;

/* Zeroes a thread's statistics, and starts its first step. */
void statistics_start(struct statistics *own, const struct task *task);

/* Starts a step after a pause, which is charged to none. */
static inline void statistics_resume(struct statistics *own)
{
    own->last = own->clock ? context_clock(own->clock) : 0;
}

static inline void statistics_end_step(struct statistics *own, enum step step)
{
    double start = own->last;
    statistics_resume(own);
    own->current.calls = 1;
    own->current.seconds = own->last - start;
    step_count_add(&own->steps[step], own->current);
    own->current = (struct step_count){0};
}

/* Adds a thread's statistics to the task's, if it wants any. Call it from one thread at a time. */
void statistics_merge(const struct task *task, const struct statistics *own);

/* `total` may be NULL. */
void statistics_end_phase(struct statistics *total, enum phase phase, const struct context *context);

/* Gives the table as notices. The time since the last phase counts as writing. */
void statistics_report(const struct statistics *total, const struct context *context);

#endif
