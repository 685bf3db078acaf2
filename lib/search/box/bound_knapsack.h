/*
 * The knapsack bound: Lagrangian relaxation of one row, which makes a multiple-choice knapsack with the
 * objective.
 *
 * A side's shares (bound_combinatorial.h), summed over the dimensions, must stay below its gap. Let the
 * objective have the shares s_d, and a row the shares k_d and the gap G. Then for any price p >= 0, a point
 * that meets the row loses at least
 *
 *     sum over d of min over cells (s_d + p k_d)  -  p G
 *
 * of the objective. That is concave in p, and Kelley's method finds about the best p.
 */
#ifndef MOP_SEARCH_BOX_BOUND_KNAPSACK_H
#define MOP_SEARCH_BOX_BOUND_KNAPSACK_H

#include "search/box/bound_combinatorial.h"

/* About the best price, for an objective with these profiles by dimension, and this gap. */
double knapsack_price(const struct loss_profile *profiles, double gap, const struct bounder *other);

/* Adds the other side to the shares of `objective`, at about the best price, and returns that price. */
double bound_knapsack(struct bounder *objective, const struct bounder *other);

#endif
