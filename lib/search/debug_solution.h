/*
 * A point that is known to be feasible, against which each step of a search is checked. No step may cut it
 * off while it beats the cutoff, and the first that does is recorded.
 */
#ifndef MOP_SEARCH_DEBUG_SOLUTION_H
#define MOP_SEARCH_DEBUG_SOLUTION_H

#include "search/task.h"

struct debug_solution {
    double *point;               /* by variable of the user's model */
    const char *_Atomic culprit; /* the first step that cut it off; NULL while none has */
};

/* Reads the first row of a table. The caller frees the point, even if this fails. */
MUST_CHECK bool debug_solution_read(struct debug_solution *solution, const struct model *model,
                                    const char *path, const struct context *context, struct error *error);

/* The solution as one task sees it. Threads share it. It is all zero if the task has none. */
struct debug_view {
    struct debug_solution *solution;
    double *point;   /* with the auxiliary variables and the derived variables */
    uint32_t *cells; /* by variable */
    double score;    /* less what rounding could explain */
};

void debug_view_init(struct debug_view *view, const struct task *task);
void debug_view_free(struct debug_view *view);

/* Blames a step, unless the solution was `kept` or does not beat the cutoff. Returns `kept`. */
bool debug_expect(const struct debug_view *view, bool kept, double cutoff, const char *step);

/* Whether bounds, by variable, hold the solution to within a share of its values. */
bool debug_is_within(const struct debug_view *view, const struct task *task, const struct interval *bounds,
                     double share);

/* Blames the bounds that a search starts from, unless they hold the solution or there is none. */
void debug_check_bounds(const struct debug_view *view, const struct task *task,
                        const struct interval *bounds);

/* For the steps that are not watched from within: whether an engine's verdict allows for the solution. */
void debug_check_outcome(const struct task *task, const struct outcome *outcome);

#endif
