/*
 * lib/search/price is the engine for groups of trees that rows tie together: branch and price, on the convex
 * hull of each whole group (search/groups/master.h).
 *
 *   price_search, problem                  the threads, and what they share
 *   node_solver, node_relaxation, node     the work at one node, and what a node holds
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

#include "search/search.h"

/*
 * Makes the tables, and starts with the points that the outcome has. Returns why it cannot take the task, as
 * the end of a sentence, or NULL.
 *
 */
const char *price_search_open(const struct task *task, const struct outcome *outcome,
                              struct resumable *resumable);

#endif
