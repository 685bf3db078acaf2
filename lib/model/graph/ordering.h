/* Orders in which to eliminate the `count` vertices of a hypergraph. The caller frees them. */
#ifndef MOP_MODEL_GRAPH_ORDERING_H
#define MOP_MODEL_GRAPH_ORDERING_H

#include "base/lists.h"

/* People declare a band or a grid in a good order. */
NEVER_NULL uint32_t *order_as_given(size_t count);

/* Breadth first from a far vertex, and backwards. It suits a band or a grid in any numbering. */
NEVER_NULL uint32_t *order_by_sweep(const struct lists *edges, size_t count);

/*
 * Always the vertex whose neighbours lack the fewest links. It suits what branches like a tree. Once a bag
 * costs more than `most_cost`, or the work grows too long, the rest follow as given.
 */
NEVER_NULL uint32_t *order_by_fill(const struct lists *edges, const uint32_t *sizes, size_t count,
                                   double most_cost);

#endif
