/*
 * The relaxation of trees whose leaves have terms: each leaf is cut into boxes, and each box has a weight for
 * each of its corners. The boxes share no corner, as the tree's value jumps between them.
 */
#ifndef MOP_RELAX_RELAX_LEAVES_H
#define MOP_RELAX_RELAX_LEAVES_H

#include "relax/builder.h"

/* Puts weights in the place of the blocks whose leaves the method wants relaxed. */
MUST_CHECK bool relax_leaves(struct relax_builder *builder, struct error *error);

#endif
