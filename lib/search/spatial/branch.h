/* Branching: a region is divided where its relaxation is most to blame for its bound. */
#ifndef MOP_SEARCH_SPATIAL_BRANCH_H
#define MOP_SEARCH_SPATIAL_BRANCH_H

#include "search/spatial/node_solve.h"

/*
 * Makes the region that the scout has just examined the likelier part, and returns the other, which the
 * caller frees. Together they hold a point as good as any of the whole. NULL if it is too small to divide.
 */
struct spatial_node *node_branch(struct node_solver *solver, struct spatial_node *node);

/* An integer that the relaxation leaves fractional, the one most to blame; NONE if there is none. */
uint32_t node_fractional(const struct node_solver *solver, const struct spatial_node *node);

#endif
