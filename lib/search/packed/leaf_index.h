/*
 * An index of the objective's live leaves in a box, for the Lagrangian bound: by ordered dimension, and then
 * by tree. A projection is one tree as one dimension sees it.
 */
#ifndef MOP_SEARCH_PACKED_LEAF_INDEX_H
#define MOP_SEARCH_PACKED_LEAF_INDEX_H

#include "search/packed/box.h"
#include "search/packed/cell_classes.h"

/* A side on which a leaf is short of the box, in its projection's classes. */
struct projected_side {
    uint32_t leaf; /* among the live ones */
    uint16_t first, last;
};

/*
 * A live tree on one dimension, with the classes that meet the box. Its sides start where the last one's end.
 */
struct projection {
    uint32_t tree;
    uint32_t first_class, class_count;
    uint32_t end;
    uint32_t rest_leaf; /* the best leaf with no side here; NONE if there is none */
    bool active;
};

struct index_axis {
    VECTOR(struct projected_side) sides;
    VECTOR(struct projection) projections;
    struct run run;
};

struct indexed_tree {
    uint32_t first, end, best; /* among the live leaves */
};

struct leaf_index {
    const struct cell_classes *classes;
    const struct box *box;
    VECTOR(struct indexed_tree) trees;
    struct index_axis *axes;
};

void leaf_index_init(struct leaf_index *index, const struct cell_classes *classes, const struct box *box);
void leaf_index_free(struct leaf_index *index);

/* The leaves must all meet the box. */
void leaf_index_load(struct leaf_index *index, const uint32_t *leaves, size_t count);

#endif
