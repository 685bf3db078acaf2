#include "search/statistics.h"

#include <stdio.h>

#include "search/task.h"

/* An engine is named at its first step. */
static const struct {
    const char *name, *phrase, *engine;
} STEPS[STEP_COUNT] = {
    [STEP_BOX_SETUP] = {"set-up", .engine = "engine box"},
    [STEP_BOX_PROPAGATION] = {"linear propagation", "the propagation of the rows"},
    [STEP_BOX_RULES] = {"propagation of rules", "the propagation of the rules"},
    [STEP_BOX_OBJECTIVE] = {"combinatorial bound", "the bound on the objective"},
    [STEP_BOX_ROWS] = {"combinatorial bound on rows", "the bound on a constraint"},
    [STEP_BOX_KNAPSACK] = {"knapsack bound", "the pricing of the constraints"},
    [STEP_BOX_LAGRANGIAN] = {"Lagrangian bound", "the dual bound"},
    [STEP_BOX_LP] = {"LP bound", "the LP bound"},
    [STEP_BOX_BRANCHING] = {"branching", "the bound on a side of a split"},
    [STEP_BOX_LEAVES] = {"fixed leaves", "the LP of a box of constant trees"},
    [STEP_BOX_ASCENT] = {"coordinate ascent"},
    [STEP_BOX_LNS] = {"neighbourhood search"},
    [STEP_BOX_QUEUE] = {"queue and waiting"},
    [STEP_PRICE_SETUP] = {"tables", "the tables", "engine price"},
    [STEP_PRICE_LP] = {"master LP", "the bound of the master LP"},
    [STEP_PRICE_WIDE] = {"pricing by box search"},
    [STEP_PRICE_FIXING] = {"reduced-cost fixing", "the dropping of pieces by reduced costs"},
    [STEP_PRICE_ROUNDING] = {"rounding"},
    [STEP_PRICE_KNAPSACK] = {"knapsack", "the bound of the knapsack"},
    [STEP_PRICE_BRANCHING] = {"branching"},
    [STEP_PRICE_LEAVES] = {"fixed leaves", "the LP of a box of constant trees"},
    [STEP_PRICE_QUEUE] = {"queue and waiting"},

    [STEP_SPATIAL_SETUP] = {"set-up", .engine = "engine spatial"},
    [STEP_SPATIAL_PROPAGATION] = {"propagation", "the propagation of the rows"},
    [STEP_SPATIAL_RELAXATION] = {"RLT relaxation", "the relaxation"},
    [STEP_SPATIAL_PENALTIES] = {"leaf penalties", "the losses of the leaves"},
    [STEP_SPATIAL_REDUCED_COSTS] = {"reduced-cost tightening", "the narrowing by reduced costs"},
    [STEP_SPATIAL_EXACT] = {"exact LP", "the exact LP of a region"},
    [STEP_SPATIAL_BRANCHING] = {"branching"},
    [STEP_SPATIAL_ROUNDING] = {"rounding"},
    [STEP_SPATIAL_NEWTON] = {"Newton step"},
    [STEP_SPATIAL_SQP] = {"SQP"},
    [STEP_PIECEWISE_MIP] = {"relaxation, by the back end", .engine = "engine refine"},
    [STEP_PIECEWISE_SQP] = {"SQP"},
    [STEP_DP_PLAN] = {"elimination order", .engine = "engine dp"},
    [STEP_DP_TABLES] = {"tables"},
    [STEP_MIP_FORMULATION] = {"formulation", .engine = "engine cbc"},
    [STEP_MIP_BACKEND] = {"back end"},
    [STEP_MIP_LEAVES] = {"fixed leaves"},
};

const char *step_phrase(enum step step)
{
    return STEPS[step].phrase;
}

void statistics_start(struct statistics *own, const struct task *task)
{
    *own = (struct statistics){task->options->statistics ? task->context : NULL};
    statistics_resume(own);
}

void statistics_merge(const struct task *task, const struct statistics *own)
{
    struct statistics *total = task->options->statistics;
    for (size_t step = 0; total && step < STEP_COUNT; step++)
        step_count_add(&total->steps[step], own->steps[step]);
}

void statistics_end_phase(struct statistics *total, enum phase phase, const struct context *context)
{
    if (total)
        total->phase_ends[phase] = context_clock(context);
}

static void report_row(const char *name, struct step_count count, const struct context *context)
{
    notice(context, NOTICE_DETAIL, "%-32s %9zu %9zu %9zu %6zu %8.3f", name, count.calls, count.closed,
           count.tightened, count.points, count.seconds);
}

/* Gives the sum of an engine's steps, and then each. Returns the first step of the next engine. */
static size_t report_engine(const struct statistics *total, size_t first, const struct context *context)
{
    struct step_count sum = {0};
    size_t end = first;
    do
        step_count_add(&sum, total->steps[end++]);
    while (end < STEP_COUNT && !STEPS[end].engine);
    if (!sum.calls)
        return end;
    char name[64];
    if (sum.nodes)
        snprintf(name, sizeof name, "%s, %zu nodes", STEPS[first].engine, sum.nodes);
    report_row(sum.nodes ? name : STEPS[first].engine, sum, context);
    for (size_t step = first; step < end; step++) {
        snprintf(name, sizeof name, "  %s", STEPS[step].name);
        if (total->steps[step].calls)
            report_row(name, total->steps[step], context);
    }
    return end;
}

/* A phase with no end of its own lasted until the next that has one, or until now. */
static void report_phases(const struct statistics *total, const struct context *context)
{
    double now = context_clock(context), ends[PHASE_COUNT];
    for (size_t phase = PHASE_COUNT; phase-- > 0;) {
        double next = phase + 1 < PHASE_COUNT ? ends[phase + 1] : now;
        ends[phase] = total->phase_ends[phase] > 0 ? total->phase_ends[phase] : next;
    }
    notice(context, NOTICE_DETAIL,
           "%.3f s in all: reading %.3f, presolve %.3f, search %.3f, answer %.3f, writing %.3f", now,
           ends[PHASE_READING], ends[PHASE_PRESOLVE] - ends[PHASE_READING],
           ends[PHASE_SEARCH] - ends[PHASE_PRESOLVE], ends[PHASE_ANSWER] - ends[PHASE_SEARCH],
           now - ends[PHASE_ANSWER]);
}

void statistics_report(const struct statistics *total, const struct context *context)
{
    if (total->phase_ends[PHASE_READING] == 0)
        return;
    notice(context, NOTICE_DETAIL, "%-32s %9s %9s %9s %6s %8s", "statistics", "calls", "closed", "tightened",
           "points", "seconds");
    for (size_t first = 0; first < STEP_COUNT;)
        first = report_engine(total, first, context);
    report_phases(total, context);
}
