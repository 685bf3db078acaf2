/* A dive: depth-first search of one box, by one thread, with a trail to undo its changes. */
#ifndef MOP_SEARCH_BOX_DIVE_H
#define MOP_SEARCH_BOX_DIVE_H

#include "search/box/node.h"

/* One child of a split, not yet looked at. */
struct pending {
    struct split split;
    int child;
    double bound;
    size_t trail; /* the length of the box's trail before the split */
    size_t lives; /* where those of the split box start */
};

/* It must stay where it is. */
struct diver {
    struct box_node node;
    VECTOR(struct live) lives; /* level by level, one for each sum */
    VECTOR(struct pending) pending;
    size_t nodes;
};

void diver_init(struct diver *diver, const struct box_problem *problem, const struct kernel *kernel,
                struct search *search);
void diver_free(struct diver *diver);

/*
 * From now on it uses the Lagrangian bound too, from the best multipliers and prices that it finds for the
 * whole box; or, for NULL, does not. No box may be pending.
 */
void diver_use_lagrangian(struct diver *diver, const struct cell_classes *classes);

/* How far its bound on the whole box is above the cutoff. No box may be pending. */
double diver_root_gap(struct diver *diver);

/* Begins on a box. */
void dive_start(struct diver *diver, struct open_node box);

/* Looks at the next pending box. */
void dive_step(struct diver *diver);

/* Gives the `count` largest pending boxes to the queue. */
void dive_share(struct diver *diver, size_t count);

#endif
