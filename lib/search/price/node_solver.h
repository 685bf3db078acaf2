/*
 * The work at one node: the master LP and its bound, rounding, reduced-cost fixing, and then branching.
 *
 * Only two things close a node: a bound from dual_bound.h, and the verdict of leaf_problem.h once each group
 * is down to one piece. So a failure of the LP costs time, and never a point.
 */
#ifndef MOP_SEARCH_PRICE_NODE_SOLVER_H
#define MOP_SEARCH_PRICE_NODE_SOLVER_H

#include "search/price/column_pool.h"
#include "search/price/piece_solver.h"
#include "search/price/problem.h"
#include "search/price/reliability.h"
#include "search/price/rounding.h"
#include "search/statistics.h"

/* The working memory of one thread. It must stay where it is. */
struct price_solver {
    const struct price_problem *problem;
    struct search *search;
    struct domain domain;
    struct dual_simplex simplex;
    struct dual_bound bound;
    struct column_pools pools;
    struct mixture mixture;
    struct orbit orbit;
    struct reliability reliability;
    struct rounding rounding;
    struct piece_solver pieces;
    size_t heuristic_work; /* of rounding, with the LPs that it asked for */
    split_list splits;

    size_t pause; /* the work at which column generation is to leave off */
    bool watched; /* the node holds the debug solution */
    struct statistics statistics;
};

void price_solver_init(struct price_solver *solver, const struct price_problem *problem,
                       struct search *search);
void price_solver_free(struct price_solver *solver);

size_t price_solver_work(const struct price_solver *solver);

/* statistics_end_step, with the incumbents that the step has found. */
void price_solver_end_step(struct price_solver *solver, enum step step);

/*
 * Sets the children, the more promising first, and either may be NULL. `warm` says that the node's parent was
 * the last to be solved. If the time runs out or it pauses, the first is the node itself; otherwise the node
 * is freed.
 */
void price_solver_run(struct price_solver *solver, struct price_node *node, bool warm,
                      struct price_node *children[2]);

#endif
