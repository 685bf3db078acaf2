/*
 * lib/search/groups divides a task into groups that only rows tie together, and tabulates each.
 *
 *   grouping, factor_uses, local_rows         which variables, trees and rows go together
 *   dual_bounds                               ends for the variables that have none
 *   decision_graph, pieces                    the boxes on which a group's trees are constant
 *   piece_values, vertices, tabulation        the links, products and local rows within each piece
 *   column_table, tables                      the result, for each group
 *
 * This header has the master problem of the Dantzig-Wolfe decomposition. With z[g] for the features of group
 * g, and x for the variables that are in no group and the slacks,
 *
 *     maximise    c x + sum of c[g] z[g]
 *     subject to  A x + sum of A[g] z[g] = 0,   x within bounds,   z[g] in the convex hull of table g.
 *
 * The hulls need no rows of their own, so there are only as many as the task has linking rows.
 */
#ifndef MOP_SEARCH_GROUPS_MASTER_H
#define MOP_SEARCH_GROUPS_MASTER_H

#include "search/groups/column_table.h"

/* A variable that is in no group, or the slack of a row. */
struct master_column {
    uint32_t variable; /* NONE for a slack */
    double cost;
    double unit;      /* its likely size */
    double tolerance; /* by which an LP's solution may pass its bounds */
    bool whole;
    struct entries rows;
};

/* Threads share this, and do not change it. */
struct master {
    const struct task *task;
    struct grouping grouping;
    struct column_table *tables; /* by group */
    size_t groups, rows;
    size_t coordinates, features; /* of all groups */
    size_t most_features;         /* of one */
    bool wide;                    /* some table is */

    VECTOR(struct master_column) columns; /* the slacks come first, in the order of their rows */
    VECTOR(struct interval) bounds;       /* of the coordinates, and then of the columns */
    double constant;                      /* of the score */
    struct interval scores;               /* of all points, but for rounding */
    double score_step;                    /* all scores differ by multiples of it; or 0 */
    bool infeasible;                      /* a group or a row has no point at all */

    double *units;            /* by variable */
    entry_list *coefficients; /* by variable, then by output, then by slack */
};

/* Returns why the task cannot be decomposed, as the end of a sentence, or NULL. Free the master even then. */
const char *master_build(struct master *master, const struct task *task);
void master_free(struct master *master);

/* The entries of all tables. */
size_t master_entries(const struct master *master);

#endif
