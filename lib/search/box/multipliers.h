/*
 * The dual of the LP over each tree's convex hull, and descent on it.
 *
 * A tree's thresholds cut a dimension into classes of cells. Each class has a toll of 0 or more, which the
 * tree pays and the dimension collects, so the sum is the same at every point. A leaf pays the least toll of
 * its classes. So any tolls give a bound: the sum of each tree's best leaf after tolls, and of each
 * dimension's best cell, which has an income of its own besides.
 *
 * Balancing sets the best tolls of one dimension, given the others'. This is max-sum message passing, but
 * only the trees whose best leaf depends on the dimension get a share of its profile, and what they share is
 * its least unimodal majorant, which is all that a leaf with a run of cells can see.
 */
#ifndef MOP_SEARCH_BOX_MULTIPLIERS_H
#define MOP_SEARCH_BOX_MULTIPLIERS_H

#include "search/box/leaf_index.h"

struct multiplier_axis {
    double *unary;    /* by cell: the income besides the tolls */
    double *bounds;   /* by cell: on the points there, when the dimension was last balanced */
    double best_cell; /* no less than that of any cell */
};

struct multipliers {
    struct leaf_index index;
    struct multiplier_axis *axes;
    double *by_class, *marginals;
    double *scores;                     /* by live leaf: its value after tolls */
    double *profile, *rising, *falling; /* by cell */
    double bound;
};

/* The tolls start at 0. */
void multipliers_init(struct multipliers *multipliers, const struct cell_classes *classes,
                      const struct box *box);
void multipliers_free(struct multipliers *multipliers);

/* Loads leaves that meet the box, and adds to the bound by the tolls and incomes that are in place. */
void multipliers_apply(struct multipliers *multipliers, const uint32_t *leaves, size_t count);

/* Corrects the bound after the dimensions' own incomes have changed. */
void multipliers_recount(struct multipliers *multipliers);

/* `gap` is about how far the bound is from being low enough. */
void multipliers_update(struct multipliers *multipliers, uint32_t dimension, double gap);

/* Moves the loaded strands' tolls to a list, by class, and leaves zeros. */
void multipliers_take(struct multipliers *multipliers, entry_list *list);

#endif
