/*
 * Lets one goal pay for another. A goal's shares s_d, summed over the dimensions, must stay below its gap.
 * So for any price p >= 0, a point that meets a second goal, with shares k_d and gap G, loses at least
 *
 *     sum over d of min over cells (s_d + p k_d)  -  p G
 *
 * of the first. That is the Lagrangian of a multiple-choice knapsack, and is concave in p.
 */
#ifndef MOP_SEARCH_BOX_BOUND_KNAPSACK_H
#define MOP_SEARCH_BOX_BOUND_KNAPSACK_H

#include "search/box/bound_combinatorial.h"

/* About the best price, for a payer with these profiles by dimension, and this gap. */
double knapsack_price(const struct loss_profile *profiles, double gap, const struct bounder *other);

/* Adds the other goal to the shares of `payer`, at about the best price, and returns that price. */
double bound_knapsack(struct bounder *objective, const struct bounder *other);

#endif
