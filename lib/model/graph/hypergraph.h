/*
 * lib/model/graph has the hypergraph of the faces of a model: its components, its cycles, and tree
 * decompositions by elimination orders.
 *
 * How edges, each a list of distinct vertices below `count`, hang together.
 */
#ifndef MOP_MODEL_GRAPH_HYPERGRAPH_H
#define MOP_MODEL_GRAPH_HYPERGRAPH_H

#include <stdbool.h>

#include "base/lists.h"

/* Whether the graph that joins each edge to its vertices has no cycle. */
bool hypergraph_is_acyclic(const struct lists *edges, size_t count);

/* The vertices of each connected component. A vertex that is in no edge is in none. */
struct lists hypergraph_components(const struct lists *edges, size_t count);

/*
 * The edges of each part, where the hypergraph is cut at every vertex that disconnects it. Two parts share
 * at most one vertex, and no cycle passes through two.
 */
struct lists hypergraph_parts(const struct lists *edges, size_t count);

#endif
