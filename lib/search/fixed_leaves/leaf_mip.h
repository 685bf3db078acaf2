/*
 * The best whole values that the LP of leaf_lp.h allows, by depth-first branch and bound on the most
 * fractional variable. Unlike the MIP back end's, its bounds are proved.
 */
#ifndef MOP_SEARCH_FIXED_LEAVES_LEAF_MIP_H
#define MOP_SEARCH_FIXED_LEAVES_LEAF_MIP_H

#include "search/fixed_leaves/leaf_lp.h"

/*
 * A point that meets the LP may still fail as the model computes its rows. Each further attempt keeps strict
 * rows a little further from a tie, though only by rounding, and the last asks for the exact solution.
 */
enum { LEAF_MIP_ATTEMPTS = 3 };

struct leaf_mip_request {
    double cutoff;     /* linear terms that score no more are not wanted */
    int attempt;       /* after the first, the point must be that of the one before */
    bool held;         /* the integers keep their values in the point */
    size_t most_nodes; /* 0 for no limit */
};

struct leaf_mip_result {
    enum lp_status status; /* LP_OPTIMAL and LP_UNBOUNDED come with a point */
    double bound;          /* on the scores that might beat it; minus infinity if none can */
    bool unfinished;       /* the nodes ran out */
    size_t branches;
};

/* Finds the best values within the runs, whole where they must be, and writes them into `point`. */
struct leaf_mip_result leaf_mip_solve(struct leaf_lp *leaf_lp, struct leaf_mip_request request,
                                      double *point);

#endif
