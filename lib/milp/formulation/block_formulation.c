#include "milp/formulation/block_formulation.h"

uint32_t piece_add_column(struct piece *piece, double lower, double upper)
{
    struct column_name name = {'z', piece->number, ++piece->own_count};
    return milp_add_column(piece->milp, name, lower, upper);
}

void piece_make_binary(struct piece *piece)
{
    for (size_t f = 0; f < piece->faces->list.count; f++)
        piece->milp->columns.items[piece->first_face + f].integer = true;
}

void face_groups_classes(const struct face_groups *groups, const struct layout *layout,
                         struct classes *classes)
{
    struct cells *sets = NEW(struct cells, groups->count);
    for (size_t i = 0; i < groups->count; i++)
        sets[i] = groups->items[i].cells;
    classes_find(classes, layout->grid->axes[groups->variable].cells, sets, groups->count);
    free(sets);
}

void face_group_add(const struct face_group *group, struct milp *milp, double coefficient)
{
    for (size_t i = 0; i < group->count; i++)
        milp_term(milp, coefficient, group->columns[i]);
}

struct owned_side {
    uint32_t variable, column;
    struct cells cells;
};

static int compare_sides(const void *a, const void *b)
{
    const struct owned_side *x = a, *y = b;
    if (x->variable != y->variable)
        return COMPARE(x->variable, y->variable);
    int order = cells_compare(x->cells, y->cells);
    return order ? order : COMPARE(x->column, y->column);
}

void piece_for_each_variable(struct piece *piece, void (*tie)(struct piece *, const struct face_groups *))
{
    const struct faces *faces = piece->faces;
    VECTOR(struct owned_side) sides = {0};
    for (uint32_t f = 0; f < faces->list.count; f++)
        EACH_SIDE (side, faces, &faces->list.items[f])
            if (piece->layout->placements[side->variable].coordinate == NONE)
                PUSH(sides,
                     (struct owned_side){side->variable, piece->first_face + f, side_cells(faces, side)});
    SORT(sides, compare_sides);

    uint32_t *columns = NEW(uint32_t, sides.count);
    struct face_groups groups = {.items = NEW(struct face_group, sides.count)};
    for (size_t i = 0; i < sides.count; i++) {
        const struct owned_side *side = &sides.items[i];
        if (!groups.count || cells_compare(side->cells, side[-1].cells))
            groups.items[groups.count++] = (struct face_group){side->cells, &columns[i], 0};
        columns[i] = side->column;
        groups.items[groups.count - 1].count++;
        if (i + 1 == sides.count || side[1].variable != side->variable) {
            groups.variable = side->variable;
            tie(piece, &groups);
            groups.count = 0;
        }
    }
    free(groups.items);
    free(columns);
    free(sides.items);
}
