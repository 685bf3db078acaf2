/*
 * The adjacency property (Definition 4): every side of a face is a run of consecutive categories. Where it
 * holds, the hull has polynomially many rows and needs no flows (Theorem 3).
 */
#ifndef MOP_CONVEX_ADJACENCY_H
#define MOP_CONVEX_ADJACENCY_H

#include "base/context.h"
#include "model/model.h"

/* Reorders the labels of each input on which some order makes every side of a tree or a partition a run. */
void adjacency_restore(struct model *model, const struct context *context);

#endif
