/*
 * A heuristic. Where faces have no small completion, groups of them do. The completions of overlapping groups
 * are written as partitions whose values are all 0, and the faces stay as they are. A formulation then makes
 * each face the sum of its pieces in every partition that refines it (Proposition 3), so the groups agree on
 * the faces that they share.
 */
#ifndef MOP_CONVEX_PARTIAL_COMPLETION_H
#define MOP_CONVEX_PARTIAL_COMPLETION_H

#include "convex/rewriter.h"

/* Covers loose terms by the largest groups whose partitions have at most `most` faces in all. */
void partial_completion_add(struct rewriter *rewriter, struct indices terms, size_t most);

#endif
