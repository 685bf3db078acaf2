/* Interval bounds on the sums of the outputs, from the live leaves of a node. One thread reuses it. */
#ifndef MOP_SEARCH_SPATIAL_LEAF_BOUNDS_H
#define MOP_SEARCH_SPATIAL_LEAF_BOUNDS_H

#include "search/spatial/node.h"

struct live_leaf {
    uint32_t leaf;
    struct interval terms; /* their range, within the box */
};

/* A tree that does not have one leaf throughout the box. Its live leaves start where the last one's end. */
struct open_tree {
    const struct block *block;
    uint32_t end;
};

/*
 * The sum of an output's blocks lies in `range`. It is also slopes * x plus a number in `rest`: a tree with
 * one live leaf gives its slopes, and the others just their ranges.
 */
struct sum_bounds {
    struct interval range, rest;
    entry_list slopes;
    entry_list curvature; /* by variable: its share of the width of `rest`, for being in curved leaves */
    double open_width;    /* the share of the open trees */
};

struct leaf_bounds {
    const struct spatial_problem *problem;
    VECTOR(struct live_leaf) live;
    VECTOR(struct open_tree) open;
    struct sum_bounds *sums; /* by output */
    struct interval *ranges; /* the same ranges, by themselves */
    bool *tested;            /* by variable: the side of a live leaf cuts its run */
    double *tensor;
    size_t work;
};

void leaf_bounds_init(struct leaf_bounds *leaf_bounds, const struct spatial_problem *problem);
void leaf_bounds_free(struct leaf_bounds *leaf_bounds);

/* Drops the leaves that miss the box, and bounds the sums. False if a tree has none left. */
bool leaf_bounds_update(struct leaf_bounds *leaf_bounds, struct spatial_node *node);

/* The range of a live leaf's value for one of the block's targets. */
static inline struct interval leaf_bounds_value(const struct leaf_bounds *leaf_bounds,
                                                const struct live_leaf *live, size_t target)
{
    const double *values = leaf_bounds->problem->leaves.list.items[live->leaf].values;
    double value = values ? values[target] : 0;
    return (struct interval){value + live->terms.lower, value + live->terms.upper};
}

#endif
