/*
 * lib/search/spatial has the engines for products of variables and for leaves with terms. The main one is
 * spatial branch and bound, with a reformulation-linearisation (RLT) relaxation at each node.
 *
 *   problem, leaves           what the threads share
 *   node, node_solve          a node; and its propagation, bound and reduced-cost tightening
 *   relaxation, cuts_rlt      its LP
 *   branch                    the choice of a variable and a point to branch on
 *   heuristic_*               the searches for good points
 *
 * In each round the nodes with the best bounds are dived into, each for a fixed amount of work and from the
 * same incumbent. So the result does not depend on the number of threads.
 */
#ifndef MOP_SEARCH_SPATIAL_SPATIAL_SEARCH_H
#define MOP_SEARCH_SPATIAL_SPATIAL_SEARCH_H

#include "search/task.h"

/* The task must have auxiliary variables, and want one point. */
MUST_CHECK bool spatial_search(const struct task *task, struct outcome *outcome, struct error *error);

#endif
