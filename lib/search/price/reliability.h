/*
 * Reliability branching (Achterberg, Koch and Martin). A split is judged by the product of what its two sides
 * lose. That is estimated from pseudocosts where they are reliable, and otherwise found by a few dual pivots
 * on each side.
 */
#ifndef MOP_SEARCH_PRICE_RELIABILITY_H
#define MOP_SEARCH_PRICE_RELIABILITY_H

#include "search/price/orbit.h"
#include "search/price/splits.h"
#include "search/pseudocosts.h"

/* The working memory of one thread. It must stay where it is. */
struct reliability {
    struct domain *domain;
    struct orbit *orbit;
    struct pseudocosts costs;
    struct dual_simplex trial;
    index_list numbers;
    VECTOR(struct live_entries) saved;
    binary_heap order;
};

void reliability_init(struct reliability *reliability, struct domain *domain, struct orbit *orbit);
void reliability_free(struct reliability *reliability);

/* Learns from a side whose LP has lost so much. */
void reliability_record(struct reliability *reliability, struct price_split split, int side, double loss);

/*
 * The best of some splits of an LP that is solved, and sets `*side` to the one that loses less. Losses count
 * only down to the target.
 */
struct price_split reliability_choose(struct reliability *reliability, const struct master_lp *lp,
                                      const split_list *splits, double target, int *side);

#endif
