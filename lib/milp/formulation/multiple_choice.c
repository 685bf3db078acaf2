/*
 * Formulation (MC), equations (2.30).
 *
 * Multiple choice: each face f has a binary y[f] and its own copy z[f] of the point, with
 *
 *     lower[f] y[f]  <=  z[f]  <=  upper[f] y[f],
 *
 * and the copies sum to the point.
 */
#include "milp/formulation/leaf_boxes.h"

static void bound_copy(struct milp *milp, uint32_t copy, enum relation relation, double end, uint32_t face)
{
    /* An end at 0 is the column's own bound. */
    if (end == 0)
        return;
    milp_term(milp, 1, copy);
    milp_term(milp, -end, face);
    milp_end_row(milp, relation, 0);
}

void mc_add_rows(struct piece *piece)
{
    struct boxes boxes;
    boxes_start(&boxes, piece);
    piece_make_binary(piece);
    for (size_t d = 0; d < boxes.variables.count; d++) {
        uint32_t first_copy = (uint32_t)piece->milp->columns.count;
        for (uint32_t f = 0; f < piece->faces->list.count; f++) {
            struct interval side = boxes_sides(&boxes, f)[d];
            uint32_t copy = piece_add_column(piece, fmin(side.lower, 0), fmax(side.upper, 0));
            bound_copy(piece->milp, copy, AT_LEAST, side.lower, piece->first_face + f);
            bound_copy(piece->milp, copy, AT_MOST, side.upper, piece->first_face + f);
        }
        for (uint32_t copy = first_copy; copy < piece->milp->columns.count; copy++)
            milp_term(piece->milp, 1, copy);
        boxes_end_row(&boxes, piece, d);
    }
    boxes_free(&boxes);
}
