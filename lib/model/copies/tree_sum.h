/*
 * The sum of two trees as one tree. Both are walked down together, and the larger of the two subtrees is
 * split first. A split that the region decides is left out, and so is one whose two children come out equal.
 * So where two copies agree, their difference is a single leaf of 0.
 */
#ifndef MOP_MODEL_COPIES_TREE_SUM_H
#define MOP_MODEL_COPIES_TREE_SUM_H

#include "model/copies/region.h"

/* One target's values in a tree of constant leaves, times a weight. */
struct weighted_tree {
    const struct block *block;
    uint32_t target; /* its place among the block's */
    double weight;
};

typedef VECTOR(struct weighted_tree) weighted_tree_list;

static inline double weighted_leaf(struct weighted_tree tree, const struct tree_node *leaf)
{
    return tree.weight * block_values(tree.block, leaf->next)[tree.target];
}

/*
 * The whole sum can have as many leaves as the product of the two trees' numbers. Its two parts add up to it
 * and stay small: each follows both trees while their splits are the same, and only one tree from there on.
 */
enum sum_part { SUM_WHOLE, SUM_FIRST, SUM_SECOND };

/*
 * Sets `sum` to a tree that adds to `output`. False if the walk meets more than `most_leaves`, or goes too
 * deep for the call stack.
 */
bool tree_sum(struct block *sum, uint32_t output, const struct weighted_tree trees[2], enum sum_part part,
              struct region *region, size_t most_leaves);

/* One tree with its weight multiplied in, to add to `output`. */
struct block tree_scaled(struct weighted_tree tree, uint32_t output);

#endif
