/* Taking out of a model what its variables can no longer reach. */
#ifndef MOP_MODEL_CELLS_PRUNE_H
#define MOP_MODEL_CELLS_PRUNE_H

#include "model/cells/faces.h"

/* Appends a face of another block with the same targets; of a tree, just the leaf. */
void block_copy_face(struct block *to, const struct block *from, uint32_t face);

/* A block of just the faces that faces_list gave for it. Conditions that always hold may be left out too. */
struct block block_pruned(const struct block *block, const struct faces *faces, bool fewest_conditions);

/* Drops the faces that hold no point and the splits that go one way. Each variable must have a value. */
void model_prune(struct model *model);

#endif
