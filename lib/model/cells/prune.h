/* Taking out of a model what its variables can no longer reach. */
#ifndef MOP_MODEL_CELLS_PRUNE_H
#define MOP_MODEL_CELLS_PRUNE_H

#include "model/model.h"

/* Appends a face of another block with the same targets; of a tree, just the leaf. */
void block_copy_face(struct block *to, const struct block *from, uint32_t face);

/* Drops the faces that hold no point and the splits that go one way. Each variable must have a value. */
void model_prune(struct model *model);

#endif
