/*
 * Adaptive large neighbourhood search (LNS), by fixing and diving. It holds most dimensions at the
 * incumbent's cells, and dives into the box that is left, under any constraints. The more of those dives
 * finish, the more dimensions it sets free.
 */
#ifndef MOP_SEARCH_BOX_HEURISTIC_LNS_H
#define MOP_SEARCH_BOX_HEURISTIC_LNS_H

#include "base/random.h"
#include "search/box/dive.h"

/* It must stay where it is. */
struct lns {
    struct diver diver;
    struct box box;
    struct random random;
    double freedom; /* how many dimensions are free, on average */
};

void lns_init(struct lns *lns, const struct box_node *like, uint64_t seed);
void lns_free(struct lns *lns);

/*
 * Searches near a point, given as a cell for each dimension, with about so much work. Returns how many
 * incumbents it has found.
 */
size_t lns_search(struct lns *lns, const uint32_t *cells, size_t work);

#endif
