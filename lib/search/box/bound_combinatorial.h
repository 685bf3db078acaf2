/*
 * The combinatorial bound on a forest within a box, with cost-based filtering of its leaves and cells.
 *
 * A leaf is live if it meets the box, and the best-leaf bound is the sum of each tree's best live leaf. What
 * that exceeds the cutoff by is the gap. A leaf that falls short of its tree's best by the gap is dead.
 *
 * With one dimension held at a cell, each tree loses at least the shortfall of the first live leaf that
 * reaches that cell. The sum over the trees is the dimension's profile. A tree's loss is also shared out
 * among the dimensions: to lose more than its kth leaf does, a point must leave the hull of the first k on
 * one of the n dimensions where that is possible, and each is charged 1/n of the further loss. Shares add up
 * over dimensions, so the sum of each dimension's least share comes off the bound too.
 *
 * Cells whose loss reaches the gap are cut from the box, and the profiles choose the split.
 */
#ifndef MOP_SEARCH_BOX_BOUND_COMBINATORIAL_H
#define MOP_SEARCH_BOX_BOUND_COMBINATORIAL_H

#include "base/tuning.h"
#include "search/packed/kernel.h"

/* What is left of a forest in a box, and so in any box within it. */
struct live {
    size_t start, count; /* in a stack of leaves */
    uint32_t trees;
    double constant; /* with the trees that have one leaf for the whole box */
    double best;     /* the constant and the best leaves */

    /*
     * For the Lagrangian bound (bound_lagrangian.h): the objective's place in a stack of multipliers, and a
     * row's price.
     */
    size_t first_multiplier, end_multiplier;
    double price;
};

/* The parts of a cell's loss that hold for all cells below it too, and for all above. They choose splits. */
struct child_losses {
    double below, above;
};

/* What the trees must do, given that linear terms add at most `most`, less their cell costs (see sides.h). */
struct target {
    double cutoff; /* the trees must exceed this; it is finite */
    double most;
    double *const *cell_cost; /* may be NULL */
};

struct loss_profile {
    struct loss *losses;           /* by cell */
    struct child_losses *children; /* by cell */
    double least_share;

    /* On a dimension that is not ordered: the side of a best leaf that it costs most to leave. */
    const uint32_t *set;
    double set_loss;
};

/* The working memory of one thread. */
struct bounder {
    struct box *box;
    const struct tuning *tuning;
    struct lanes lanes;
    struct loss_profile *profiles; /* by dimension */
    uint32_t *starts;              /* of the trees among the live leaves */
    uint32_t *unreached;           /* scratch bits */

    /* Of the last call. */
    double best, gap; /* the best-leaf bound, with the linear terms */
    double credit;    /* what the shares may lose to other sides; see bound_knapsack.h */
    double shares;    /* the sum of the least shares, less the credit */
    double bound;
};

void bounder_init(struct bounder *bounder, const struct kernel *kernel, struct box *box,
                  const struct tuning *tuning);
void bounder_free(struct bounder *bounder);

/*
 * Updates `live` to the box, writing its leaves at `stack + start`, and cuts from the box what cannot meet
 * the target. False if nothing can. Otherwise the bound and the profiles hold for the box.
 */
bool bound_combinatorial(struct bounder *bounder, uint32_t *stack, struct live *live, size_t start,
                         struct target target);

/* Copies the leaves that meet the box, and returns their count. `to` may be `from`. */
size_t bounder_filter(struct bounder *bounder, const uint32_t *from, size_t count, uint32_t *to);

/* Bounds and cuts the box again, after its losses have changed. */
bool bounder_trim(struct bounder *bounder);

/* A bound for the points that have this loss on a dimension. */
double bound_after(const struct bounder *bounder, const struct loss_profile *profile, struct loss loss);

#endif
