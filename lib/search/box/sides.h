/*
 * The objective and the finite sides of the rows, all in the form "trees + linear terms >= need". The
 * objective comes first, and its need is the cutoff.
 *
 * A side that can steer the search is profiled (see bound_combinatorial.h), with or without trees. Its linear
 * terms then enter as cell costs: the least that they cost in each cell of each dimension. That takes in the
 * untested variables that doubleton rows link to a dimension, such as its distance from a value.
 */
#ifndef MOP_SEARCH_BOX_SIDES_H
#define MOP_SEARCH_BOX_SIDES_H

#include "base/sparse.h"

/* Where the cases of a rule are (rules.h), and what rounding could add to their values. */
struct rule_cases {
    size_t first, end;
    double slack;
};

/* A tie defines an alias (nonlinear/nonlinear.h). A nonlinear side is any other with auxiliary variables. */
enum side_kind { SIDE_LINEAR, SIDE_TIE, SIDE_NONLINEAR };

struct row_side {
    uint32_t row; /* NONE for the objective */
    double sign;  /* takes the row's form to the side's */
    entry_list linear;
    double need;

    uint32_t sum;            /* its trees in the forest; NONE unless it is profiled */
    double **cell_cost;      /* by dimension, NULL where it has none, and then by cell; or NULL */
    entry_list rest;         /* the linear terms that the cell costs leave out, and whose bounds can change */
    double settled;          /* the most that the other terms can add */
    struct rule_cases cases; /* in place of its trees, if it is a rule; else none */
    enum side_kind kind;
};

struct box_problem;

/* The steps of box_problem_build: list the sides, build the forest of their trees, and cost their terms. */
void sides_add(struct box_problem *problem);
void sides_pack_trees(struct box_problem *problem);
void sides_add_cell_costs(struct box_problem *problem);

void sides_free(struct box_problem *problem);

#endif
