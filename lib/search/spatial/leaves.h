/* The blocks that a program reads, each as a facial decomposition whose leaves may have terms. */
#ifndef MOP_SEARCH_SPATIAL_LEAVES_H
#define MOP_SEARCH_SPATIAL_LEAVES_H

#include "model/cells/faces.h"
#include "model/linear/bernstein.h"

/* A variable that a leaf reads, and the cells that the leaf allows it. */
struct slope {
    uint32_t variable;
    struct run run;
    double value; /* its coefficient, in a linear leaf */
};

struct leaf {
    const double *values; /* by target; NULL where they are 0 */
    const struct polynomial *terms;
    struct bernstein *bernstein; /* if the terms are not linear; there is then a slope for each axis */
    uint32_t first_slope, slope_count;
};

struct tree {
    const struct block *block;
    uint32_t first_leaf, end_leaf;
};

/* Leaves are numbered as their faces are. A loose face is a tree of its own. */
struct leaf_set {
    struct faces faces;
    VECTOR(struct leaf) list;
    VECTOR(struct slope) slopes;
    VECTOR(struct tree) trees;
};

/* Fails on a leaf that is too large for bernstein.h. Free the leaves even then. */
MUST_CHECK bool leaves_build(struct leaf_set *leaves, const struct program *program, const struct grid *grid,
                             struct error *error);
void leaves_free(struct leaf_set *leaves);

/* A view of a leaf's slopes, for EACH. */
struct slopes {
    const struct slope *items;
    size_t count;
};

static inline struct slopes leaf_slopes(const struct leaf_set *leaves, const struct leaf *leaf)
{
    return (struct slopes){leaves->slopes.items + leaf->first_slope, leaf->slope_count};
}

#endif
