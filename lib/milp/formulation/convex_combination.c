/*
 * Formulation (DCC), equations (2.31).
 *
 * Disaggregated convex combination: the point is a weighted mean of the corners of all the boxes, and a
 * binary for each face lets only that face's corners have weight.
 */
#include "milp/formulation/leaf_boxes.h"

void dcc_add_rows(struct piece *piece)
{
    boxes_add_corners(piece);
    piece_make_binary(piece);
}
