/*
 * Blocks from a tree decomposition (Definition 8), which are of polynomial size where the treewidth and the
 * simplices are bounded (Corollary 3). Each bag becomes a partition with a face for each of its vertices, and
 * takes over the faces that lie in it. It tests the simplices that are new in it, and reads the others from a
 * derived variable that its parent sets. So the blocks form a tree, and share only simplices.
 */
#ifndef MOP_CONVEX_TREE_DECOMPOSITION_H
#define MOP_CONVEX_TREE_DECOMPOSITION_H

#include "convex/multilinear_set.h"

struct tree_decomposition {
    VECTOR(struct bag) bags; /* parents first */
    double faces;            /* of all the blocks; infinite if there is no plan */
};

/* Plans blocks with at most `most` faces in all, for faces of simplices of these sizes. */
struct tree_decomposition tree_decomposition_plan(const struct faces *faces, const index_list *sizes,
                                                  size_t most);

/* The faces are those of the plan, and their sources terms. */
void tree_decomposition_write(struct tree_decomposition *decomposition, const struct faces *faces,
                              struct rewriter *rewriter, struct multilinear_set *set);
void tree_decomposition_free(struct tree_decomposition *decomposition);

#endif
