/*
 * A completion of some faces is a facial decomposition in which each of them is a union (Definition 6). Its
 * hull gives theirs, since each of their indicators is a sum of its own (Proposition 3). There need not be
 * one of polynomial size (Theorem 4).
 */
#ifndef MOP_CONVEX_COMPLETION_H
#define MOP_CONVEX_COMPLETION_H

#include "convex/multilinear_set.h"

/* Starts zeroed. */
struct completion {
    struct faces faces;
    struct lists holders; /* by face: the sources of the given faces that it lies in */
};

/*
 * Completes faces of simplices of these sizes. False if that takes more than `most` faces, or time or memory
 * out of proportion to that; the completion is then empty.
 *
 * For m vertices of n simplices there are at most nm + 1 faces (Proposition 4), and for any m faces at most
 * (n + 1)^m (Proposition 5). For nested faces, which have the arborescence property, there are at most the
 * sum, over them and the whole, of what their children need (Theorem 5).
 */
MUST_CHECK bool completion_find(struct completion *completion, const struct faces *faces,
                                const index_list *sizes, size_t most);

/*
 * The common completion of two whose sides are in order: the intersections of their faces (Lemma 5). False,
 * and empty, if it has more than `most` faces.
 */
MUST_CHECK bool completion_meet(struct completion *meet, const struct completion *a,
                                const struct completion *b, size_t most);

/* Writes it as a partition in place of the terms that hold in it. */
void completion_write(const struct completion *completion, struct rewriter *rewriter,
                      const struct multilinear_set *set);

/* Leaves it empty. */
void completion_free(struct completion *completion);

#endif
