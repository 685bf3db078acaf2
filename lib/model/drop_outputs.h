/* Taking outputs out of a model, with the blocks that only add to them. */
#ifndef MOP_MODEL_DROP_OUTPUTS_H
#define MOP_MODEL_DROP_OUTPUTS_H

#include "model/model.h"

/* Keeps the outputs k for which keep[k], and renumbers them. Nothing that stays may read one that goes. */
void model_keep_outputs(struct model *model, const bool *keep);

/* Takes out the blocks that have no target, such as those that have been freed. */
void model_drop_empty_blocks(struct model *model);

#endif
