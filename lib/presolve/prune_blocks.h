/*
 * Blocks lose the faces that the variables' bounds rule out, and the conditions that always hold. No value
 * changes, nor does the order in which values are added. A block that is left with one value goes into the
 * constant of its output, unless a row reads that.
 *
 * Outputs that nothing reads go too, with their blocks.
 */
#ifndef MOP_PRESOLVE_PRUNE_BLOCKS_H
#define MOP_PRESOLVE_PRUNE_BLOCKS_H

#include "presolve/reduction.h"

/* Counts the splits, faces and conditions that go. */
size_t presolve_prune(struct presolver *presolver);

/* For a step that has changed the conditions of the marked blocks. */
size_t presolve_prune_marked(struct presolver *presolver, const bool *marked);

size_t presolve_drop_unread(struct presolver *presolver);

/* A copy without its postsolve, and without the outputs that only that reads; NULL if there are none. */
struct model *model_copy_for_search(const struct model *model);

#endif
