/*
 * When the spatial search looks for points, and with what: by rounding the relaxation's solution, by a Newton
 * step, and by SQP, which gets a fixed share of the work.
 */
#ifndef MOP_SEARCH_SPATIAL_HEURISTICS_H
#define MOP_SEARCH_SPATIAL_HEURISTICS_H

#include "search/spatial/node_solve.h"

/* Sets the solver's candidate from the node's relaxation and penalties, and searches from there. */
void heuristics_try_node(struct node_solver *solver, const struct spatial_node *node);

/* Searches locally from some random points, and gives the root the rows that bind at the best. */
void heuristics_multistart(struct node_solver *solver, struct spatial_node *root);

#endif
