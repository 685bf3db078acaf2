/*
 * The relaxation of trees whose leaves have terms, as for the linear regression trees of Section 3.4.4. Each
 * leaf is cut into boxes, and each box has a weight for each of its corners. The boxes share no corner, as
 * the tree's value jumps between them: this is the disaggregated convex combination. They are tied to the
 * variables as in (3.25g), or under RELAX_VERTEX as in (3.28).
 */
#ifndef MOP_RELAX_RELAX_LEAVES_H
#define MOP_RELAX_RELAX_LEAVES_H

#include "relax/builder.h"

/* Puts weights in the place of the blocks whose leaves the method wants relaxed. */
MUST_CHECK bool relax_leaves(struct relax_builder *builder, struct error *error);

#endif
