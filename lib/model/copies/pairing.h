/*
 * Which trees of two forests are copies of each other. Any pairing gives a right sum, so this is only a
 * matter of its size.
 *
 * Each subtree has a hash of its thresholds and leaves, which leaves out the variables, as copies test
 * different ones. A whole tree has one more, of its splits alone, with their variables. A hash that only one
 * tree of the first forest has is a vote for that tree. Copies that were pruned differently still share some
 * subtrees. Those that share none, as their roots tested a variable that is now fixed, are paired by their
 * places.
 */
#ifndef MOP_MODEL_COPIES_PAIRING_H
#define MOP_MODEL_COPIES_PAIRING_H

#include "base/hash_u64.h"
#include "model/copies/tree_sum.h"

/* The hashes of a forest. Starts zeroed. */
struct tree_index {
    struct hash_u64 places; /* by hash: in `owners` */
    index_list owners;      /* the tree that has the hash; NONE if several do */
    size_t count;           /* of the trees */
};

void tree_index_build(struct tree_index *index, const weighted_tree_list *trees);
void tree_index_free(struct tree_index *index);

/*
 * By tree of another forest: its partner in the index, or NONE. No two have the same one. NULL if too few
 * are alike for the forests to be copies. The caller frees the partners.
 */
uint32_t *trees_pair(const struct tree_index *index, const weighted_tree_list *trees);

#endif
