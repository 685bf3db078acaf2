/* A model's blocks and variables as a graph, in Graphviz's language. */
#ifndef MOP_CONVEX_GRAPHVIZ_H
#define MOP_CONVEX_GRAPHVIZ_H

#include "model/model.h"

/* A block is a box, and a loose face on several variables a dot. The hull is exact if there is no cycle. */
MUST_CHECK bool graphviz_write(const struct model *model, const char *path, struct error *error);

#endif
