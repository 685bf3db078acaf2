/*
 * Completion by a decision tree whose splits are sides of the faces. Its leaves are the facial decomposition,
 * and their number keeps to the bounds of Propositions 4 and 5.
 */
#ifndef MOP_CONVEX_COMPLETE_BY_TREE_H
#define MOP_CONVEX_COMPLETE_BY_TREE_H

#include "convex/completion.h"

/* Set the first four, and zero the rest. */
struct tree_completer {
    struct completion *result;
    const index_list *sizes;
    size_t most;
    bool gaps_only; /* leave out the leaves that lie in one of the faces */

    double work;
    index_list holding;       /* sources that hold at the current node; the caller may start it */
    struct faces live;        /* a stack: for each node of the path, what is left of the faces that cut it */
    VECTOR(struct step) path; /* the splits above the current node */
    run_list runs;            /* of the path */
    uint32_t *steps, *side_counts; /* by simplex: its last step, plus 1; scratch */
    run_list scratch;
};

/*
 * Appends the completion of some of the faces within `region`, which is one of `faces` that holds them, or
 * NULL for everything. False once a limit is passed.
 */
MUST_CHECK bool complete_by_tree(struct tree_completer *completer, const struct faces *faces,
                                 struct indices chosen, const struct face *region);

void tree_completer_free(struct tree_completer *completer);

#endif
