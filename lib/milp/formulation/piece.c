#include "milp/formulation/piece.h"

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

void bundles_find_classes(const struct bundles *bundles, const struct layout *layout, struct classes *classes)
{
    struct cells *sets = NEW(struct cells, bundles->count);
    for (size_t i = 0; i < bundles->count; i++)
        sets[i] = bundles->items[i].cells;
    classes_find(classes, layout->grid->axes[bundles->variable].cells, sets, bundles->count);
    free(sets);
}

void bundle_add_faces(const struct bundle *bundle, struct milp *milp, double coefficient)
{
    for (size_t i = 0; i < bundle->count; i++)
        milp_term(milp, coefficient, bundle->columns[i]);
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

void piece_for_each_variable(struct piece *piece, void (*tie)(struct piece *, const struct bundles *))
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
    struct bundles bundles = {.items = NEW(struct bundle, sides.count)};
    for (size_t i = 0; i < sides.count; i++) {
        const struct owned_side *side = &sides.items[i];
        if (!bundles.count || cells_compare(side->cells, side[-1].cells))
            bundles.items[bundles.count++] = (struct bundle){side->cells, &columns[i], 0};
        columns[i] = side->column;
        bundles.items[bundles.count - 1].count++;
        if (i + 1 == sides.count || side[1].variable != side->variable) {
            bundles.variable = side->variable;
            tie(piece, &bundles);
            bundles.count = 0;
        }
    }
    free(bundles.items);
    free(columns);
    free(sides.items);
}
