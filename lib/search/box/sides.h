/*
 * A program as the box search sees it: goals, each of the form "trees + linear terms >= need". The first is
 * the objective, whose need is the cutoff. The others are the finite sides of the rows.
 *
 * A goal that can steer the search is profiled (see bound_combinatorial.h), with or without trees. Its linear
 * terms then enter as a tariff: the least that they cost in each cell of each dimension. That takes in the
 * satellites of a dimension, the untested variables that rows of two terms tie to it, such as its distance
 * from a value.
 */
#ifndef MOP_SEARCH_BOX_SIDES_H
#define MOP_SEARCH_BOX_SIDES_H

#include "search/box/forest.h"
#include "search/debug_solution.h"
#include "search/fixed_leaves/leaf_mip.h"

struct row_side {
    uint32_t row; /* NONE for the objective */
    double sign;  /* takes the row's form to the goal's */
    entry_list linear;
    double need;

    uint32_t sum;       /* its trees in the forest; NONE unless it is profiled */
    double **cell_cost; /* by dimension, NULL where it has none, and then by cell; or NULL */
    entry_list rest;    /* the linear terms that the tariff leaves out */
};

/* Threads share this, and do not change it. */
struct box_problem {
    const struct task *task;
    struct forest forest;
    VECTOR(struct row_side) sides;
    struct debug_view debug;

    struct interval *bounds; /* by variable: what the rows imply */
    struct interval **cells; /* by dimension, if linear terms read it, and then by cell */
    index_list watched;      /* the variables whose bounds are propagated in each box */
    bool linear;             /* some goal has linear terms */
    bool strict;             /* and one of those is strict */
    bool needs_lp;           /* an LP can tell more than propagation does */
};

/* Longer rows are left to LPs. */
enum { LONGEST_PROPAGATED_ROW = 128 };

void box_problem_build(struct box_problem *problem, const struct task *task);
void box_problem_free(struct box_problem *problem);

#endif
