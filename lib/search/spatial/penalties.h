/*
 * What a bound loses if a variable is kept to some of its cells: each open tree must then do without the
 * leaves that lie elsewhere. This rules out leaves and cells, and tells where to branch.
 */
#ifndef MOP_SEARCH_SPATIAL_PENALTIES_H
#define MOP_SEARCH_SPATIAL_PENALTIES_H

#include "base/heap.h"
#include "search/spatial/leaf_bounds.h"

struct losses {
    const struct canopy *canopy;
    double *below, *above; /* by cell: the loss if it is the variable's last, or its first */
    binary_heap leaves;    /* of one tree, by loss */
};

void losses_init(struct losses *losses, const struct canopy *canopy);
void losses_free(struct losses *losses);

/*
 * Measures the losses of the weighted sum of the outputs' rests, for the variables that are tested. Drops the
 * leaves and the outer cells that lose more than `slack`; it counts as narrowing if a run changes.
 */
enum propagation losses_measure(struct losses *losses, struct region *region, const double *weights,
                                double slack);

/* The cell of a run that loses least. */
uint32_t losses_best_cell(const struct losses *losses, const struct region *region, uint32_t variable);

/* Between which cell and the next to divide the region, so that both parts lose much. A tree must be open. */
void losses_best_cut(const struct losses *losses, const struct region *region, uint32_t *variable,
                     uint32_t *cell);

#endif
