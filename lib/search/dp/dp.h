/*
 * lib/search/dp is the engine for narrow models without rows: dynamic programming over a tree decomposition,
 * or bucket elimination. Corollary 3 of Kim's thesis gives the convex hull in the same case.
 *
 * Eliminating a variable tabulates its faces over its bag, and leaves the best of its cells at each entry of
 * the separator, for the parent to add.
 */
#ifndef MOP_SEARCH_DP_DP_H
#define MOP_SEARCH_DP_DP_H

#include "search/task.h"

/* NULL if the tables would need more entries, or a linear term is unbounded. It borrows the task. */
struct dp_plan *dp_plan(const struct task *task, double most_entries);

/* Leaves the outcome as it was, if the time runs out. */
void dp_solve(const struct dp_plan *plan, struct outcome *outcome);

/* Takes NULL too. */
void dp_free(struct dp_plan *plan);

#endif
