/* The order of categories. Where every side is a run of them, the hull needs no flows. */
#ifndef MOP_CONVEX_ADJACENCY_H
#define MOP_CONVEX_ADJACENCY_H

#include "base/context.h"
#include "model/model.h"

/* Reorders the labels of each input on which some order makes every side of a tree or a partition a run. */
void adjacency_restore(struct model *model, const struct context *context);

#endif
