/*
 * A small problem on a lattice of whole numbers, with each variable shifted and rescaled and each row
 * rescaled; and its optimum, by enumeration of the cells and Fourier-Motzkin elimination in rationals.
 */
#ifndef MOP_TESTS_SCALED_PROBLEM_H
#define MOP_TESTS_SCALED_PROBLEM_H

#include "check.h"

enum { MOST_AXES = 3, CUTS = 3, TREES = 3, MOST_SCALED_ROWS = 3 };

/* Its marks are its lower bound, its cuts and its upper bound. */
struct scaled_axis {
    double marks[CUTS + 2];
    double scale;
    bool whole, free;
};

/* A cut on one axis, and below it a cut on another. */
struct scaled_tree {
    unsigned axes[2], cuts[2];
    double leaves[3];
};

/* A forest's weight, and the axes'. The objective reads the first forest, and the rows the second. */
struct scaled_form {
    double forest, terms[MOST_AXES];
};

struct scaled_row {
    struct scaled_form form;
    const char *relation;
    double limit;
};

struct scaled_problem {
    unsigned axis_count, row_count;
    struct scaled_axis axes[MOST_AXES];
    struct scaled_tree forests[2][TREES];
    struct scaled_row rows[MOST_SCALED_ROWS];
    struct scaled_form objective; /* to be maximised */
    double constant, price;       /* the latter weighs the first forest times the first axis */
    bool penalised;               /* a leaf is -1e12 times the others */
    bool rounded;                 /* the scales are decimal, so the data are rounded */
};

struct scaled_problem scaled_problem_draw(struct random *random, bool with_product);

/* As a MOP file, which the caller frees. */
NEVER_NULL char *scaled_problem_text(const struct scaled_problem *problem);

/* Minus infinity if there is no point, and infinity if there is no bound. */
double scaled_problem_optimum(const struct scaled_problem *problem);

/* The most that a point breaks a row by, as a share of its terms; infinite for a tie on a strict row. */
double scaled_problem_excess(const struct scaled_problem *problem, const double *point);

#endif
