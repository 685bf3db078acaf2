/*
 * Penalties: what the bound loses if a variable is kept to some of its cells, as each open tree must then do
 * without the leaves that lie elsewhere. They rule out leaves and cells, and tell where to branch.
 */
#ifndef MOP_SEARCH_SPATIAL_PENALTIES_H
#define MOP_SEARCH_SPATIAL_PENALTIES_H

#include "base/heap.h"
#include "search/spatial/leaf_bounds.h"

struct penalties {
    const struct leaf_bounds *leaf_bounds;
    double *below, *above; /* by cell: the loss if it is the variable's last, or its first */
    binary_heap leaves;    /* of one tree, by loss */
};

void penalties_init(struct penalties *penalties, const struct leaf_bounds *leaf_bounds);
void penalties_free(struct penalties *penalties);

/*
 * Measures the losses of the weighted sum of the outputs' rests, for the variables that are tested. Drops the
 * leaves and the outer cells that lose more than `slack`; it counts as narrowing if a run changes.
 */
enum propagation penalties_measure(struct penalties *penalties, struct spatial_node *node,
                                   const double *weights, double slack);

/* The cell of a run that loses least. */
uint32_t penalties_best_cell(const struct penalties *penalties, const struct spatial_node *node,
                             uint32_t variable);

/* Between which cell and the next to divide the node, so that both parts lose much. A tree must be open. */
void penalties_best_cut(const struct penalties *penalties, const struct spatial_node *node,
                        uint32_t *variable, uint32_t *cell);

#endif
