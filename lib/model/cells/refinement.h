/* The common refinement of some trees and partitions: the faces on which each of them is constant. */
#ifndef MOP_MODEL_CELLS_REFINEMENT_H
#define MOP_MODEL_CELLS_REFINEMENT_H

#include "base/lists.h"
#include "model/cells/faces.h"

/* Is reused from one set of blocks to the next. */
struct refinement {
    const struct grid *grid;
    struct faces faces; /* a facial decomposition, without sources */
    struct faces next, pieces;
    run_list *region; /* by variable: all its cells, between uses */
};

void refinement_open(struct refinement *refinement, const struct grid *grid);
void refinement_close(struct refinement *refinement);

/* Sets the faces. False if there would be more than `most`. */
MUST_CHECK bool refinement_find(struct refinement *refinement, struct indices blocks, size_t most);

#endif
