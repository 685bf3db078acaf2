/* A task as the box search sees it. */
#ifndef MOP_SEARCH_BOX_PROBLEM_H
#define MOP_SEARCH_BOX_PROBLEM_H

#include "search/box/propagate_rules.h"
#include "search/box/sides.h"
#include "search/debug_solution.h"
#include "search/fixed_leaves/leaf_mip.h"
#include "search/nonlinear/directions.h"
#include "search/packed/forest.h"

/* Threads share this, and do not change it. */
struct box_problem {
    const struct task *task; /* with products or links, that of `nonlinear` */
    const struct tuning *tuning;
    struct forest forest;
    VECTOR(struct row_side) sides;
    struct rules rules;
    struct debug_view debug;

    struct interval *bounds; /* by variable: what the rows imply */
    struct interval **cells; /* by dimension, if linear terms read it, and then by cell */
    index_list watched;      /* the variables whose bounds are propagated in each box */
    bool linear;             /* some side has linear terms */
    bool strict;             /* and one of those is strict */
    bool needs_lp;           /* an LP can tell more than propagation does */

    const struct task *original;   /* the one that was given, which the points are for */
    struct nonlinear *nonlinear;   /* NULL without an auxiliary model */
    struct directions *directions; /* then by variable */
    uint32_t (*tie_sums)[2];       /* and by row: the sums of a tie's lower and upper limit, or NONE */
};

void box_problem_build(struct box_problem *problem, const struct task *task);
void box_problem_free(struct box_problem *problem);

#endif
