/*
 * The linear terms of the sides, at work on a box: by activity-based bound propagation, and by an LP bound
 * for as long as that closes boxes.
 */
#ifndef MOP_SEARCH_BOX_PROPAGATE_LINEAR_H
#define MOP_SEARCH_BOX_PROPAGATE_LINEAR_H

#include "search/box/bound_combinatorial.h"
#include "search/box/problem.h"

/* The working memory of one thread. */
struct linear_propagator {
    const struct box_problem *problem;
    struct box *box;
    struct interval *bounds; /* by variable: within the box, after propagate_linear */
    struct leaf_lp leaf_lp;

    double *witness; /* the last solution of an LP. While it is in the box, there is no need for another. */
    bool witnessed;
    bool nearly_fixed; /* the rows leave some variable only the slack of propagation */
    double lp_credit;  /* LPs are solved only as long as they close boxes */
};

void propagator_init(struct linear_propagator *propagator, const struct box_problem *problem,
                     struct box *box);
void propagator_free(struct linear_propagator *propagator);

/* Cuts from the box what the sides' linear terms rule out. False if nothing is left. */
bool propagate_linear(struct linear_propagator *propagator, const struct live *lives, double cutoff);

/* The most that a side's linear terms can add in the box. It may be infinite. */
double propagator_most(const struct linear_propagator *propagator, const struct row_side *side);

/* Whether an LP is worth its time in this box. Call it once for each node that is split. */
bool propagator_wants_lp(struct linear_propagator *propagator, const struct live *lives, double cutoff);

/* After that: false if an LP shows that the box has no point that beats the cutoff. Adds to `*work`. */
bool propagator_lp_allows(struct linear_propagator *propagator, const struct live *lives, double cutoff,
                          size_t *work);

/* For a box on which every tree is constant, and which holds `point`: see leaf_mip_solve. */
struct leaf_mip_result propagator_solve_leaf_mip(struct linear_propagator *propagator,
                                                 struct leaf_mip_request request, double *point);

#endif
