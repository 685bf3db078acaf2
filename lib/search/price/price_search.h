/*
 * lib/search/price is the engine for groups of trees that rows tie together: branch and price, on the convex
 * hull of each whole group (search/groups/master.h).
 *
 *   price_search, problem                  the threads, and what they share
 *   node_solver, node                      the work at one node, and what a node holds
 *   domain, master_lp, dense_inverse       the live entries, and the LP over their corners
 *   dual_simplex, ratio_test, mixture      its solution
 *   dual_bound                             the proof of its bound, and reduced-cost fixing
 *   one_row, knapsack                      dynamic programming, where there is one linking row
 *   column_pool, wide_forest                the columns of groups that are too wide for a table
 *   splits, reliability, orbit             branching
 *   rounding, piece_solver                 points
 *
 * The search is best-first, with plunging. Where it has come within the gap and does not soon close the rest,
 * it ends there.
 */
#ifndef MOP_SEARCH_PRICE_PRICE_SEARCH_H
#define MOP_SEARCH_PRICE_PRICE_SEARCH_H

#include "search/task.h"

struct price_search;

/*
 * Makes the tables, and starts with the points that the outcome has. NULL if it cannot take the task, and
 * then `*obstacle` says why, as the end of a sentence.
 */
struct price_search *price_search_open(const struct task *task, const struct outcome *outcome,
                                       const char **obstacle);

/* Searches until a thread has done so much more work, or to the end. Returns whether there is more to do. */
bool price_search_run(struct price_search *engine, size_t work);

/* Its queue and incumbents, for use between runs. */
struct search *price_search_core(struct price_search *engine);

/* Adds what it has found to the outcome, and frees it. */
void price_search_close(struct price_search *engine, struct outcome *outcome);

#endif
