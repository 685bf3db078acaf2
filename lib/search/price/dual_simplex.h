/*
 * The dual simplex method for the master LP, with steepest-edge pricing. Branching only takes columns away,
 * so a node starts from its parent's basis, and its objective falls until it is optimal or reaches the
 * cutoff.
 */
#ifndef MOP_SEARCH_PRICE_DUAL_SIMPLEX_H
#define MOP_SEARCH_PRICE_DUAL_SIMPLEX_H

#include "base/random.h"
#include "search/price/ratio_test.h"

enum simplex_end {
    SIMPLEX_OPTIMAL,
    SIMPLEX_STOPPED, /* by the limit on pivots or time, at a basis that is dual feasible */
    SIMPLEX_CUT_OFF /* at the target, or in numerical trouble; the duals are on the way along `direction`, and
                       of no basis */
};

/* The working memory of one thread. It must stay where it is. */
struct dual_simplex {
    struct master_lp lp;
    struct ratio_test test;
    double *key_weights; /* by group, of those with other basic columns; after SIMPLEX_OPTIMAL */
    uint32_t leaving;    /* the place of the last column that was to leave */
    struct random random;
};

void dual_simplex_init(struct dual_simplex *simplex, const struct domain *domain);
void dual_simplex_free(struct dual_simplex *simplex);

/* The target is finite. */
enum simplex_end dual_simplex_solve(struct dual_simplex *simplex, double target, size_t most_pivots);

#endif
