/*
 * One thread's work on a node: feasibility-based bound tightening, the relaxation, the heuristics, and
 * reduced-cost tightening, for as long as they change it.
 */
#ifndef MOP_SEARCH_SPATIAL_NODE_SOLVE_H
#define MOP_SEARCH_SPATIAL_NODE_SOLVE_H

#include "search/search.h"
#include "search/spatial/candidate.h"
#include "search/spatial/penalties.h"
#include "search/spatial/relaxation.h"

/* It points into itself, so it stays where it was set up. */
struct node_solver {
    const struct spatial_problem *problem;
    struct leaf_bounds leaf_bounds;
    struct penalties penalties;
    struct relaxation relaxation;
    struct candidate candidate, spare; /* at the relaxation's solution; and for local search */
    double *weights;                   /* by output: what the bound gains per unit of its sum */
    double *violation;                 /* by variable, for branching */

    struct incumbent incumbent;
    double cutoff; /* of the incumbent */
    struct statistics statistics;
    bool watched;                /* the node holds the debug solution */
    size_t work, heuristic_work; /* in steps that take alike, and are the same on any machine */
};

void node_solver_init(struct node_solver *solver, const struct spatial_problem *problem);
void node_solver_free(struct node_solver *solver);

/* Starts afresh from the search's incumbent, so that what follows does not depend on the thread. */
void node_solver_start(struct node_solver *solver, struct search *search);

/*
 * Lowers the node's bound, and drops parts of it that cannot beat the incumbent. Returns whether the bound is
 * still above the cutoff; the solver's members then describe the node.
 */
bool node_solve(struct node_solver *solver, struct spatial_node *node);

#endif
