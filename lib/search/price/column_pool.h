/*
 * Column generation for the wide groups. Each has a pool of the entries that pricing has found so far, which
 * stands in for its table.
 */
#ifndef MOP_SEARCH_PRICE_COLUMN_POOL_H
#define MOP_SEARCH_PRICE_COLUMN_POOL_H

#include "search/price/dual_bound.h"
#include "search/price/mixture.h"
#include "search/price/wide_forest.h"

struct column_pool {
    const struct wide_forest *forest;
    number_list entries;
    index_list live;
    uint32_t *cells; /* scratch */
};

/* The working memory of one thread. */
struct column_pools {
    struct domain *domain;
    VECTOR(struct column_pool) list;
    size_t work_limit; /* of a box search; it grows when that is too little */
    size_t work;
};

void column_pools_init(struct column_pools *pools, struct domain *domain, const struct wide_forest *forests,
                       size_t count);
void column_pools_free(struct column_pools *pools);

/* Gives the domain the entries that meet its bounds, and at least one for each group. */
void column_pools_enter(struct column_pools *pools);

struct generation {
    bool added;    /* an entry that beats the pool's */
    double excess; /* by which entries that were not found may still beat them, all groups together */
};

/* Prices each group at the bound's weights. */
struct generation column_pools_generate(struct column_pools *pools, const struct dual_bound *bound);

/* Adds the piece that holds each group's means, where it mixes several. */
void column_pools_add_means(struct column_pools *pools, const struct mixture *mixture);

#endif
