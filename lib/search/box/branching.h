/* Branching by the product rule, on the losses that the bounds have found for each cell. */
#ifndef MOP_SEARCH_BOX_BRANCHING_H
#define MOP_SEARCH_BOX_BRANCHING_H

#include "search/box/bound_combinatorial.h"

/*
 * After bound_combinatorial: the split with the greatest product of its two children's losses, which keeps
 * the search balanced and shallow. False if no split has a loss.
 */
bool branching_choose(const struct bounder *bounder, struct split *split);

/* Lets the losses of another side count in that choice, with this weight. */
void branching_add_losses(struct bounder *bounder, const struct bounder *other, double weight);

/* A bound for each child of any split. */
void branching_bound_children(const struct bounder *bounder, struct split split, double bounds[2]);

#endif
