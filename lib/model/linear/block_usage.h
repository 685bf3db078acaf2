/* Which blocks the forms of a program read, found without trying each block against each form. */
#ifndef MOP_MODEL_LINEAR_BLOCK_USAGE_H
#define MOP_MODEL_LINEAR_BLOCK_USAGE_H

#include "base/lists.h"
#include "model/linear/program.h"

/* By output: the blocks that add to it. */
struct lists model_blocks_by_output(const struct model *model);

/* Sets `blocks` to those that the form reads, in order. */
void form_list_blocks(const struct form *form, const struct lists *by_output, index_list *blocks);

/* By block: whether a row reads it, or the objective if `objective` is set. The caller frees the result. */
NEVER_NULL bool *program_read_blocks(const struct program *program, bool objective);

#endif
