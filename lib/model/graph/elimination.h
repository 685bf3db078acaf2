/*
 * Tree decompositions, by elimination. Taking a vertex out of a hypergraph leaves one edge on all its
 * neighbours, its separator; with the vertex, they are its bag. The parent of a vertex is the first of its
 * separator to go.
 */
#ifndef MOP_MODEL_GRAPH_ELIMINATION_H
#define MOP_MODEL_GRAPH_ELIMINATION_H

#include <stdbool.h>

#include "base/lists.h"

struct elimination {
    uint32_t *order;   /* the vertex of each step */
    uint32_t *steps;   /* the step of each vertex */
    struct lists bags; /* by step: its vertex, and then the separator in the order of going */
    double cost;       /* the sum over the bags of the product of their sizes; infinite if unfinished */
    size_t width;      /* of the largest separator; a bound on it if unfinished */
};

/*
 * The cheapest of a few orders for `count` vertices of these sizes. It is left unfinished where the cost
 * would pass `most_cost`, or the bags would not fit in memory. The work is about linear in the edges.
 */
struct elimination elimination_find(const struct lists *edges, const uint32_t *sizes, size_t count,
                                    double most_cost);
void elimination_free(struct elimination *elimination);

/* For each step, the edges whose first vertex goes then. Its bag holds them. */
struct lists elimination_buckets(const uint32_t *steps, const struct lists *edges, size_t count);

#endif
