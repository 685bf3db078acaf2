/*
 * The points of the box search: those of a box on which every tree is constant, and those that a heuristic
 * offers.
 */
#ifndef MOP_SEARCH_BOX_NODE_LEAVES_H
#define MOP_SEARCH_BOX_NODE_LEAVES_H

#include "search/box/node.h"

/* Deals with such a box. Returns true, with the branching, if it has to be split after all. */
bool box_node_finish(struct box_node *node, const struct live *lives, double bound,
                     struct branching *branching);

/* Offers the search a point that an ascent has found, given as a cell for each dimension. */
void box_node_offer(struct box_node *node, const uint32_t *cells);

#endif
