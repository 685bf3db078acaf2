/*
 * The faces of a piece as boxes, in the space of the coordinates that some face tests. The convex hull of a
 * union of products is taken one variable at a time, so the variables with binaries can be left to hull.c.
 */
#ifndef MOP_MILP_FORMULATION_LEAF_BOXES_H
#define MOP_MILP_FORMULATION_LEAF_BOXES_H

#include "milp/formulation/block_formulation.h"

struct boxes {
    index_list variables;   /* one for each dimension, in order */
    struct interval *sides; /* by face, and then by dimension */
};

/* Finds the boxes, and ties the other variables. A face that the bounds leave empty is fixed at 0. */
void boxes_start(struct boxes *boxes, struct piece *piece);
void boxes_free(struct boxes *boxes);

static inline const struct interval *boxes_sides(const struct boxes *boxes, size_t face)
{
    return boxes->sides + face * boxes->variables.count;
}

/* Ends the current row as equal to the coordinate of a dimension. */
void boxes_end_row(const struct boxes *boxes, struct piece *piece, size_t dimension);

/* How many weights boxes_add_corners would make. The time does not grow with the answer. */
double boxes_count_corners(const struct layout *layout, const struct faces *faces);

/* Gives each corner of each box a weight. A face's weights sum to its y, and the mean corner is the point. */
void boxes_add_corners(struct piece *piece);

#endif
