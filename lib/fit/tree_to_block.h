/*
 * A fitted tree as a block of a model whose variables are the inputs, and whose first output is the target.
 */
#ifndef MOP_FIT_TREE_TO_BLOCK_H
#define MOP_FIT_TREE_TO_BLOCK_H

#include "fit/leaf_fit.h"

/*
 * `numbers` are from leaf_fit. Returns about the most that rounding can put into a value: a leaf's terms are
 * in the inputs themselves, and cancel if the leaf is small and far from 0.
 */
double tree_to_block(struct model *model, const struct cart *cart, int kind, const double *numbers);

#endif
