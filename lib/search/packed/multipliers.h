/*
 * Lagrangian decomposition of a forest into its trees and its dimensions, and block-coordinate descent on the
 * multipliers.
 *
 * A tree's thresholds cut a dimension into classes of cells. Each class has a multiplier of 0 or more, which
 * is taken from the tree and added to the dimension, so the sum is the same at every point. A leaf is charged
 * the least multiplier of its classes on each dimension. So any multipliers give the bound
 *
 *     sum over trees of the best charged leaf  +  sum over dimensions of the best cell,
 *
 * where a cell has the trees' multipliers there, and a unary term of its own.
 *
 * An update sets the best multipliers of one dimension, given the others'. This is max-sum message passing,
 * but only the trees whose best leaf depends on the dimension get a share of its profile, and what they share
 * is its least unimodal majorant, which is all that a leaf with a run of cells can see.
 */
#ifndef MOP_SEARCH_PACKED_MULTIPLIERS_H
#define MOP_SEARCH_PACKED_MULTIPLIERS_H

#include "search/packed/leaf_index.h"

struct multiplier_axis {
    double *unary;    /* by cell: the dimension's own term, besides the multipliers */
    double *bounds;   /* by cell: on the points there, when the dimension was last balanced */
    double best_cell; /* no less than that of any cell */
};

struct multipliers {
    struct leaf_index index;
    struct multiplier_axis *axes;
    double *by_class, *marginals;
    double *scores;                     /* by live leaf: its value less the charges */
    double *profile, *rising, *falling; /* by cell */
    double bound;
};

/* The multipliers start at 0. */
void multipliers_init(struct multipliers *multipliers, const struct cell_classes *classes,
                      const struct box *box);
void multipliers_free(struct multipliers *multipliers);

/*
 * Loads leaves that meet the box, and adds to the bound by the multipliers and unary terms that are in place.
 */
void multipliers_apply(struct multipliers *multipliers, const uint32_t *leaves, size_t count);

/* Corrects the bound after the dimensions' unary terms have changed. */
void multipliers_recount(struct multipliers *multipliers);

/* `gap` is about how far the bound is from being low enough. */
void multipliers_update(struct multipliers *multipliers, uint32_t dimension, double gap);

/* Moves the loaded projections' multipliers to a list, by class, and leaves zeros. */
void multipliers_take(struct multipliers *multipliers, entry_list *list);

#endif
