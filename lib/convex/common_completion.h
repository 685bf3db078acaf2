/*
 * Replaces groups of trees and partitions by their common completions (Lemma 5), whose hulls are tighter than
 * theirs. The groups are chosen by a greedy heuristic.
 */
#ifndef MOP_CONVEX_COMMON_COMPLETION_H
#define MOP_CONVEX_COMMON_COMPLETION_H

#include "base/context.h"
#include "model/model.h"

/* The new blocks have at most `most_faces` in all; 0 stands for the default. */
void common_completion_merge(struct model *model, long most_faces, const struct context *context);

#endif
