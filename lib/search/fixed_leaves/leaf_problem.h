/*
 * The best point in given cells, on which every tree is constant, as the model itself admits it.
 *
 * The trees then settle some auxiliary variables: the aliases of their sums, and the links and products of
 * those. If each other product has only one factor that is not settled or held, such as the price in price
 * times demand, what is left is a MILP.
 */
#ifndef MOP_SEARCH_FIXED_LEAVES_LEAF_PROBLEM_H
#define MOP_SEARCH_FIXED_LEAVES_LEAF_PROBLEM_H

#include "model/linear/auxiliary.h"
#include "search/fixed_leaves/leaf_lp.h"
#include "search/fixed_leaves/leaf_mip.h"

/*
 * `settled` is by variable of the auxiliary model, whose program this is, and starts with those that are
 * held. Marks the fixed variables, and those that the trees settle. Returns whether the rest is linear.
 */
bool leaf_problem_settle(const struct auxiliary_model *auxiliary, const struct program *program,
                         bool *settled);

/* The working memory of one thread. */
struct leaf_problem {
    const struct program *program;
    const struct grid *grid;
    double sign;
    const struct context *context;
    const struct auxiliary_model *auxiliary; /* NULL for none; else the program is of its model */
    const bool *settled;                     /* as leaf_problem_settle left it, if there is one */
    const double *units;                     /* likewise, from variable_magnitudes */
    struct leaf_lp leaf_lp;                  /* starts zeroed; of a program without auxiliary variables */
};

void leaf_problem_free(struct leaf_problem *problem);

struct leaf_result {
    enum lp_status
        status; /* LP_OPTIMAL and LP_UNBOUNDED come with a point; LP_INFEASIBLE means none that is wanted */
    double score, size; /* at the point: the objective's form times the sign, and the size of its terms */
    double bound;       /* on the scores that might beat both it and the cutoff; minus infinity if none can */
    bool unfinished;    /* the nodes ran out */
};

/*
 * `point` has a value within `runs` for each variable, and those that are held keep theirs. The request's
 * cutoff is for the whole score. The result overwrites the point, with its auxiliary variables.
 */
struct leaf_result leaf_problem_solve(struct leaf_problem *problem, const struct run *runs,
                                      struct leaf_mip_request request, double *point);

#endif
