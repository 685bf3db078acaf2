/* The classes into which each tree's thresholds cut each ordered dimension. Threads share them. */
#ifndef MOP_SEARCH_PACKED_CELL_CLASSES_H
#define MOP_SEARCH_PACKED_CELL_CLASSES_H

#include "base/lists.h"
#include "search/packed/forest.h"

/* A leaf's side on one dimension, on which its tree's classes are numbered from `first_class`. */
struct classed_side {
    uint32_t dimension, first_class;
    uint16_t first_cell, last_cell;
    uint16_t first, last; /* counted from that class */
};

struct cell_classes {
    index_list starts; /* by class: its first cell. After a tree's last class on a dimension comes the end. */
    VECTOR(struct classed_side) sides;
    uint32_t *first_sides; /* by leaf, and one more */
};

/* False if a dimension has too many cells. Free it even then. */
bool cell_classes_build(struct cell_classes *classes, const struct forest *forest);

/* The same for the leaves of every sum, and not only the first's. */
bool cell_classes_build_all(struct cell_classes *classes, const struct forest *forest);
void cell_classes_free(struct cell_classes *classes);

#endif
