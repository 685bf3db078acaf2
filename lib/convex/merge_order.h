/*
 * The order in which simplices are merged, by a greedy heuristic: always the pair whose product falls into
 * the fewest classes.
 */
#ifndef MOP_CONVEX_MERGE_ORDER_H
#define MOP_CONVEX_MERGE_ORDER_H

#include "base/heap.h"
#include "convex/simplex_merger.h"

struct merge_order {
    struct simplex_merger merger;
    index_list merges; /* the pairs so far, end to end */
    size_t faces;      /* what their blocks have at most */
    size_t most;       /* no merge takes `faces` beyond this; it may be lowered */
    double most_work;

    binary_heap pairs, neighbours;
    index_list shared; /* by simplex: scratch */
};

/* False, with nothing to close, if the set is too large for a merger. */
MUST_CHECK bool merge_order_open(struct merge_order *order, struct multilinear_set *set, size_t most);
void merge_order_close(struct merge_order *order);

/* Makes the merges whose result is no larger than one of the pair, and so loses nothing. */
void merge_order_reduce(struct merge_order *order);

/* Goes on while it can, and says whether the blocks have all the faces then. */
bool merge_order_finish(struct merge_order *order);

/*
 * In place of those two: grows one simplex, from that with the most faces. Small merges all over a model can
 * leave simplices that no longer go together, and this keeps just one merged simplex.
 */
bool merge_order_grow_one(struct merge_order *order);

#endif
