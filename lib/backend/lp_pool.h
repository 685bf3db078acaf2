/*
 * Columns of an LP that are kept outside it: the weights of convex combinations. Each costs nothing, is 0 or
 * more, and is in one row that says that its group adds up to 1. The pool reads the caller's own rows, in
 * which a column goes by a key.
 */
#ifndef MOP_BACKEND_LP_POOL_H
#define MOP_BACKEND_LP_POOL_H

#include "backend/lp_data.h"
#include "base/lists.h"

struct pool_row {
    uint32_t row;              /* in the LP */
    const entry_list *entries; /* merged, by key; those of keys outside the pool are ignored */
    bool is_group;             /* its keys are a group */
};

/* A reduced cost, and the sum of the sizes of its terms. */
struct price {
    double cost, size;
};

/* The owner fills in the first three members, and the pool frees them. */
struct lp_pool {
    size_t keys;
    double *uppers; /* by key: the upper bound */
    VECTOR(struct pool_row) rows;

    struct price *prices; /* by key */
    double rounding;      /* the share of its size that a price may be off by */
};

void pool_free(struct lp_pool *pool);

/* Prices every key at these multipliers of the LP's rows. False, with no prices, if all of them are 0. */
bool pool_price(struct lp_pool *pool, const double *multipliers);

/* No more than the least exact price in a group. Keys that are `skipped` do not count, unless that is NULL.
 */
double pool_least_price(const struct lp_pool *pool, const struct pool_row *group, const bool *skipped);

/* Appends at most `most` keys of a group: the cheapest whose price is below `share` times its size. */
void pool_choose(const struct lp_pool *pool, const struct pool_row *group, const bool *skipped, double share,
                 size_t most, index_list *keys);

#endif
