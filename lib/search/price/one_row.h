/*
 * A node with one linking row is a multiple-choice knapsack, if each piece has a corner that is best both for
 * the score and for that row.
 */
#ifndef MOP_SEARCH_PRICE_ONE_ROW_H
#define MOP_SEARCH_PRICE_ONE_ROW_H

#include "search/price/dual_bound.h"
#include "search/price/piece_solver.h"

/*
 * For a domain that has just been bounded. Offers the best solution that dynamic programming finds, and
 * returns a bound, which is infinite if the node is no such problem. Adds to `*work`.
 */
double one_row_solve(const struct dual_bound *bound, struct piece_solver *pieces, size_t *work);

#endif
