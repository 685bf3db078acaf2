/*
 * lib/convex rewrites the blocks of a model so that its LP relaxation becomes its convex hull, or comes
 * nearer to it. No output changes at any point, but for rounding. The numbers of theorems in this folder are
 * those of J. Kim's thesis (2022).
 *
 * Completion (Section 2.5.2, complete.c) refines faces to a facial decomposition, whose hull is known:
 *     completion.h          of some faces, mostly by complete_by_tree.h
 *     common_completion.h   of several trees
 *     partial_completion.h  of the groups of face_clusters.h, where the whole is too large
 *     adjacency.h           then orders the categories, by consecutive_ones.h
 *
 * Decomposition (Section 2.5.3, decompose.c) splits a model into blocks that share only simplices:
 *     simplex_merger.h      two simplices at a time, as merge_order.h chooses them
 *     tree_decomposition.h  by the bags of a tree decomposition
 *     user_split.h          at the variables that the user names
 *
 * Both take faces from a rewriter.h, see them as a multilinear_set.h, and make blocks with a block_writer.h,
 * within a face_budget.h.
 */
#ifndef MOP_CONVEX_CONVEX_H
#define MOP_CONVEX_CONVEX_H

#include "base/context.h"
#include "cli/options.h"
#include "model/model.h"

struct complete_options {
    long most_faces; /* 0 for the default */
    bool merge;
};

extern const struct option COMPLETE_OPTIONS[];

/* Turns loose faces into facial decompositions, and merges those if asked to: the work of mopcomplete. */
MUST_CHECK bool complete_model(struct model *model, const struct complete_options *options,
                               const struct context *context, struct error *error);

struct decompose_options {
    long most_faces; /* 0 for the default */
    argument_list splits;
    int format;
};

extern const struct option DECOMPOSE_OPTIONS[];

/* Splits a model into blocks that share only simplices: the work of mopdecomp. */
MUST_CHECK bool decompose_model(struct model *model, const struct decompose_options *options,
                                const struct context *context, struct error *error);

/* Writes the model as MOP, or draws it, as the options say. */
MUST_CHECK bool decomposition_write(const struct model *model, const struct decompose_options *options,
                                    const char *path, struct error *error);

#endif
