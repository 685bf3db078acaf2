/* The objective's live leaves in a box, sorted for the dual bound: by ordered dimension, and then by tree. */
#ifndef MOP_SEARCH_BOX_LEAF_INDEX_H
#define MOP_SEARCH_BOX_LEAF_INDEX_H

#include "search/box/box.h"
#include "search/box/cell_classes.h"

/* A side on which a leaf is short of the box, in its strand's classes. */
struct strand_side {
    uint32_t leaf; /* among the live ones */
    uint16_t first, last;
};

/* A live tree on one dimension, with the classes that meet the box. Its sides start where the last one's end.
 */
struct strand {
    uint32_t tree;
    uint32_t first_class, class_count;
    uint32_t end;
    uint32_t rest_leaf; /* the best leaf with no side here; NONE if there is none */
    bool tolled;
};

struct strand_axis {
    VECTOR(struct strand_side) sides;
    VECTOR(struct strand) strands;
    struct run run;
};

struct strand_tree {
    uint32_t first, end, best; /* among the live leaves */
};

struct strands {
    const struct classing *classing;
    const struct box *box;
    VECTOR(struct strand_tree) trees;
    struct strand_axis *axes;
};

void strands_init(struct strands *strands, const struct classing *classing, const struct box *box);
void strands_free(struct strands *strands);

/* The leaves must all meet the box. */
void strands_load(struct strands *strands, const uint32_t *leaves, size_t count);

#endif
