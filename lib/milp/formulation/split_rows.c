/*
 * Formulation (TEOM) of Section 2.6.5.
 *
 * For each split, the leaves on either side sum to at most the indicator of the cells that go that way.
 * This is Mišić's formulation.
 */
#include "milp/formulation/block_formulation.h"

static void add_leaves(struct piece *piece, uint32_t first, uint32_t end)
{
    for (uint32_t face = first; face < end; face++)
        milp_term(piece->milp, 1, piece->first_face + face);
}

void split_add_rows(struct piece *piece)
{
    run_list holding = {0};
    EACH (fork, piece->faces->forks) {
        const struct condition *condition = &piece->block->nodes.items[fork->node].condition;
        holding.count = 0;
        grid_cells(piece->layout->grid, piece->block, condition, &holding);

        add_leaves(piece, fork->first, fork->middle);
        layout_add_cells(piece->layout, piece->milp, -1, condition->variable, cells_of(&holding));
        milp_end_row(piece->milp, AT_MOST, 0);

        add_leaves(piece, fork->middle, fork->end);
        layout_add_cells(piece->layout, piece->milp, 1, condition->variable, cells_of(&holding));
        milp_end_row(piece->milp, AT_MOST, 1);
    }
    free(holding.items);
}

static void tie_groups(struct piece *piece, const struct face_groups *groups)
{
    for (size_t i = 0; i < groups->count; i++) {
        face_group_add(&groups->items[i], piece->milp, 1);
        layout_add_cells(piece->layout, piece->milp, -1, groups->variable, groups->items[i].cells);
        milp_end_row(piece->milp, AT_MOST, 0);
    }
}

void split_add_group_rows(struct piece *piece)
{
    piece_for_each_variable(piece, tie_groups);
}
