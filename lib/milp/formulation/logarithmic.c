/*
 * Formulation (DLog), equations (2.32).
 *
 * The corners of convex_combination.c, with ceil(log2 m) binaries to choose among m faces. Binary k is the
 * sum of y over the faces whose number has the binary digit k set. Where all are whole, the faces with weight
 * have every digit in common, and so are one face.
 */
#include "milp/formulation/leaf_boxes.h"

void dlog_add_rows(struct piece *piece)
{
    boxes_add_corners(piece);
    size_t faces = piece->faces->list.count;
    for (size_t digit = 1; digit < faces; digit *= 2) {
        milp_term(piece->milp, -1, piece_add_column(piece, 0, 1));
        LAST(piece->milp->columns).integer = true;
        for (uint32_t f = 0; f < faces; f++)
            if (f & digit)
                milp_term(piece->milp, 1, piece->first_face + f);
        milp_end_row(piece->milp, EQUAL_TO, 0);
    }
}
