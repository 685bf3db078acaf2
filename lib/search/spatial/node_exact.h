/* The regions that a relaxation cannot close, as it blurs the last digits: those are decided exactly. */
#ifndef MOP_SEARCH_SPATIAL_NODE_EXACT_H
#define MOP_SEARCH_SPATIAL_NODE_EXACT_H

#include "search/spatial/node_solve.h"

/*
 * For the region that the scout has just examined. Lowers its bound if what is left of it is linear, and may
 * then raise the record; or if it has no point, by a tie or a threshold.
 */
void node_solve_exactly(struct node_solver *solver, struct spatial_node *node);

#endif
