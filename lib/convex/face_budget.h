/* How many new faces a tool may still write, and how the parts of a model share them. */
#ifndef MOP_CONVEX_FACE_BUDGET_H
#define MOP_CONVEX_FACE_BUDGET_H

#include "convex/rewriter.h"

struct face_budget {
    size_t faces;
    size_t terms; /* of the parts that are still to come */
    unsigned failures;
};

/* `most_faces` is the option, 0 where it was not given. */
struct face_budget face_budget_for_hull(const struct rewriter *rewriter, long most_faces);

/* For blocks that only tighten. Their default is smaller, as a solver still has to branch on them. */
size_t face_budget_for_tightening(const struct rewriter *rewriter, long most_faces);

/*
 * What the next part may use. That is all that is left, until a few parts have failed: a failure takes as
 * long as its allowance, so from then on each gets its share.
 */
size_t face_budget_allow(struct face_budget *budget, const struct rewriter *rewriter, struct indices part);

/* The faces of the rewriter's new blocks, from the `first`. */
size_t face_budget_spent(const struct rewriter *rewriter, size_t first);

#endif
