/* The nodes that a relaxation cannot close, as it blurs the last digits. Those are decided by an exact LP. */
#ifndef MOP_SEARCH_SPATIAL_NODE_EXACT_H
#define MOP_SEARCH_SPATIAL_NODE_EXACT_H

#include "search/spatial/node_solve.h"

/*
 * For the node that the solver has just solved. Lowers its bound if what is left of it is linear, and may
 * then raise the incumbent; or if it has no point, by a tie or a threshold.
 */
void node_solve_exactly(struct node_solver *solver, struct spatial_node *node);

#endif
