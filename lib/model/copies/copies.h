/*
 * lib/model/copies adds up the forests of several outputs tree by tree, where they are copies of one model or
 * have the same splits. A bound that takes the best leaf of each tree cannot see that two trees cancel, so on
 * the difference of two copies it is about as large as on the forests themselves. In the sum, what is equal
 * has gone.
 *
 *   groups     which outputs of a sum may be copies
 *   pairing    which of their trees are
 *   tree_sum   the sum of two trees
 *   region     the cells that a path and the rows between two variables leave
 *
 * A sum is right at the points that meet those rows, but for one rounding in each addition of leaves.
 */
#ifndef MOP_MODEL_COPIES_COPIES_H
#define MOP_MODEL_COPIES_COPIES_H

#include "base/sparse.h"
#include "base/tuning.h"
#include "model/copies/tree_sum.h"

/* What is known of a model's forests. It borrows the model, which must not change meanwhile. */
struct copies {
    const struct model *model;
    const struct tuning *tuning;
    struct lists blocks;        /* by output */
    struct lists tested;        /* by output: its variables, if it has only trees of constant leaves */
    doubleton_list *doubletons; /* by variable */
    struct grid grid;           /* this and the region are made when first needed */
    struct region region;
    double spare_leaves; /* how many more than the forests had all sums may still have */
};

/* It must stay where it is. */
void copies_init(struct copies *copies, const struct model *model, const struct tuning *tuning);
void copies_free(struct copies *copies);

/* Starts zeroed, and owns its trees. */
struct forest_sum {
    VECTOR(struct block) trees;
    entry_list members; /* the outputs that are in it, with the weights of their blocks */
    bool cancels;       /* some of those have opposite signs */
    bool in_order;      /* the trees of each were paired in the order in which they are added up */
    bool in_parts;      /* the sum of some pair is two trees, whose values do not follow from the pair's */
};

/*
 * Adds up the blocks of the first of some outputs and of those that turn out to be copies of it, each times
 * its weight. False if there is no such copy.
 */
bool copies_add_up(struct copies *copies, const entry_list *outputs, struct forest_sum *sum);

/* The sum of the greatest sizes of the leaves of an output's trees. */
double copies_size(const struct copies *copies, uint32_t output);

/* Moves the trees to an output of a model. */
void forest_sum_move(struct forest_sum *sum, struct model *model, uint32_t output);
void forest_sum_free(struct forest_sum *sum);

#endif
