/* A node of branch and price: bounds, the entries that are still live, and its parent's basis. */
#ifndef MOP_SEARCH_PRICE_NODE_H
#define MOP_SEARCH_PRICE_NODE_H

#include "base/random.h"
#include "search/price/master_lp.h"

/* Side 0 keeps the values up to `cut` at one place in the bounds, and side 1 those from `next` on. */
struct price_split {
    uint32_t place;
    uint32_t group; /* whose coordinate that is; NONE for one of the master's own columns */
    double cut, next;
    double moved[2]; /* by side: how much of the LP's solution it cuts off; 0 if it is not measured */
};

/* One block of memory, which free() releases. */
struct price_node {
    double bound;
    size_t bytes;
    size_t depth;

    struct price_split split; /* that made it */
    int side;
    bool several;            /* it holds for other groups too */
    double parent_objective; /* NaN if there is no basis */

    struct interval *bounds;
    void *basis;
    uint32_t *counts;  /* by group */
    uint32_t *numbers; /* of the live entries, group by group; a wide group has none here */
};

NEVER_NULL struct price_node *price_node_root(const struct master *master);

/*
 * One side of a split of the LP's domain, which holds for the same coordinate of all these groups. NULL if a
 * table has no live entry there. The objective may be NaN.
 */
struct price_node *price_node_child(const struct master_lp *lp, double objective, struct price_split split,
                                    int side, struct indices groups);

/* Points the domain at the node's bounds and lists. */
void price_node_enter(struct price_node *node, struct domain *domain);

static inline struct interval price_split_side(struct price_split split, int side, struct interval bounds)
{
    return side ? (struct interval){split.next, bounds.upper} : (struct interval){bounds.lower, split.cut};
}

/* The place in the bounds that a split has in a group of its orbit. */
static inline size_t price_split_place(const struct master *master, struct price_split split, uint32_t group)
{
    return group == NONE ? split.place
                         : split.place - master->tables[split.group].first_coordinate +
                               master->tables[group].first_coordinate;
}

/* For pseudocosts. All cuts of one of the master's own columns count as one. */
static inline uint64_t price_split_key(struct price_split split)
{
    return random_mix(split.place) + (split.group == NONE ? 0 : number_bits(split.cut));
}

#endif
