/*
 * lib/search/box is the engine for forests: branch and bound over boxes of cells, on the trees themselves and
 * without a MILP.
 *
 *   problem, sides, rules     the program, packed for the search (search/packed)
 *   workers, dive             the threads, and a depth-first dive of one
 *   node                      one node: propagation, then the bounds, then branching
 *   node_leaves               the points of a node on which all trees are constant
 *   bound_*, propagate_*      the bounds and the propagation
 *   heuristic_*               the searches for good points
 *
 * It starts with the combinatorial bound alone. If that does not finish soon, and the Lagrangian bound leaves
 * much less of a gap at the root, it starts again with both.
 *
 * It takes a task with an auxiliary model if nonlinear_takes says so (nonlinear/nonlinear.h). With links,
 * such a search ends within half of the default gap.
 */
#ifndef MOP_SEARCH_BOX_BOX_SEARCH_H
#define MOP_SEARCH_BOX_BOX_SEARCH_H

#include "search/search.h"

MUST_CHECK bool box_search(const struct task *task, struct outcome *outcome, struct error *error);

/* The same, to be run in turns. */
MUST_CHECK bool box_search_open(const struct task *task, const struct outcome *outcome,
                                struct resumable *resumable, struct error *error);

#endif
