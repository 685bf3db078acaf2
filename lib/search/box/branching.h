/* Where to split a box. */
#ifndef MOP_SEARCH_BOX_BRANCHING_H
#define MOP_SEARCH_BOX_BRANCHING_H

#include "search/box/bound_combinatorial.h"

/*
 * After bound_box: the split with the greatest product of its two sides' losses, which keeps the search
 * balanced and shallow. False if no split has a loss.
 */
bool branch_choose(const struct bounder *bounder, struct split *split);

/* Lets the losses of another goal count in that choice, with this weight. */
void branch_heed(struct bounder *bounder, const struct bounder *other, double weight);

/* A bound for each side of any split. */
void branch_bound_sides(const struct bounder *bounder, struct split split, double bounds[2]);

#endif
