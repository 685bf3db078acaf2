/*
 * The Lagrangian bound on the objective in a box, or on a tie (sides.h). With many dimensions the
 * combinatorial bound loses much, while this one approaches the LP over the trees' convex hulls, formulation
 * (2.25) of Kim's thesis. It takes many times the work.
 *
 * It is block-coordinate descent on the multipliers of multipliers.h, from those of the box's parent. The
 * objective's cell costs, and each row's shares at a price (see bound_knapsack.h), are the dimensions' unary
 * terms.
 */
#ifndef MOP_SEARCH_BOX_BOUND_LAGRANGIAN_H
#define MOP_SEARCH_BOX_BOUND_LAGRANGIAN_H

#include "search/box/bound_combinatorial.h"
#include "search/packed/multipliers.h"

/* The working memory of one thread. */
struct lagrangian {
    struct bounder *bounders; /* that of its own sum, and then those of the rows that it prices */
    size_t count;
    const struct sum *sum;
    struct multipliers multipliers;
    entry_list stack;              /* the multipliers that are not 0, by class, level after level */
    struct loss_profile *unpriced; /* by dimension: the losses that choose a row's next price */

    double cutoff,
        margin; /* for the trees and the cell costs; and what rounding may have taken off a bound */
    size_t work;
};

/* `bounders` are by sum. For any sum but the first, that sum stands for the objective, and no row is priced.
 */
void lagrangian_init(struct lagrangian *lagrangian, const struct cell_classes *classes,
                     struct bounder *bounders, uint32_t sum);
void lagrangian_free(struct lagrangian *lagrangian);

/*
 * For a box that each bounder has just bounded, the first under this target. Improves the multipliers and
 * prices of `lives` for as long as that promises to pay, and puts the multipliers on the stack after the
 * parent's. Drops the objective's leaves that cannot meet the target, raises its losses, and cuts the box.
 * False if nothing is left.
 */
bool bound_lagrangian(struct lagrangian *lagrangian, uint32_t *stack, struct live *lives,
                      struct target target);

#endif
