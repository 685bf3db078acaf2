/*
 * Branching by violation: each product's distance from its column in the relaxation, weighted by its row's
 * dual, is charged to its factors, and the node is divided on the one with the most. A variable that enters
 * only the objective, and multilinearly, is best at a bound, so its two children are its two ends.
 */
#ifndef MOP_SEARCH_SPATIAL_BRANCH_H
#define MOP_SEARCH_SPATIAL_BRANCH_H

#include "search/spatial/node_solve.h"

/*
 * Makes the node that the solver has just solved the likelier part, and returns the other, which the
 * caller frees. Together they hold a point as good as any of the whole. NULL if it is too small to divide.
 */
struct spatial_node *node_branch(struct node_solver *solver, struct spatial_node *node);

/*
 * An integer that the relaxation leaves fractional, the one with the greatest violation; NONE if there is
 * none.
 */
uint32_t node_fractional(const struct node_solver *solver, const struct spatial_node *node);

#endif
