/*
 * The relaxation of one node: the master LP, with column generation if there are wide groups, and its bound;
 * and the points that it suggests on the way.
 */
#ifndef MOP_SEARCH_PRICE_NODE_RELAXATION_H
#define MOP_SEARCH_PRICE_NODE_RELAXATION_H

#include "search/price/node_solver.h"

/* How far a node's LP has got. */
enum relaxation_state {
    RELAXATION_CLOSED,
    RELAXATION_SOLVED,
    RELAXATION_INCOMPLETE, /* solved, but the wide groups may have better columns */
    RELAXATION_SHORT,      /* not solved, and they have */
    RELAXATION_PAUSED,     /* in the middle of column generation */
    RELAXATION_FAILED
};

/* Lowers the bound of the node that the domain is at. Sets the mixture if it is solved, and never ends
 * incomplete or short. */
enum relaxation_state price_relax(struct price_solver *solver, struct price_node *node, bool warm);

/* Rounds the mixture. That gets half of the work until there is a point, and then a smaller share. */
void price_round(struct price_solver *solver);

/* The objective at which the dual simplex method may stop, as the node would then be closed. */
double price_target(const struct price_solver *solver);

#endif
