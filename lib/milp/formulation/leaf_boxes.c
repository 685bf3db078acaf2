#include "milp/formulation/leaf_boxes.h"

static void find_dimensions(struct boxes *boxes, const struct layout *layout, const struct faces *faces)
{
    *boxes = (struct boxes){0};
    EACH (face, faces->list)
        EACH_SIDE (side, faces, face)
            if (layout->placements[side->variable].coordinate != NONE)
                PUSH(boxes->variables, side->variable);
    indices_sort(&boxes->variables);
}

/* Fills in the sides of one face. Returns false if it is empty, and then makes it a point. */
static bool find_sides(struct interval *sides, const struct boxes *boxes, const struct layout *layout,
                       const struct faces *faces, const struct face *face)
{
    bool open = true;
    for (size_t d = 0; d < boxes->variables.count; d++) {
        uint32_t v = boxes->variables.items[d];
        struct run run = {0, layout->grid->axes[v].cells - 1};
        EACH_SIDE (side, faces, face)
            if (side->variable == v)
                run = side_cells(faces, side).runs[0];
        sides[d] = layout_span(layout, v, run);
        open = open && sides[d].lower <= sides[d].upper;
    }
    for (size_t d = 0; d < boxes->variables.count && !open; d++)
        sides[d] = (struct interval){0, 0};
    return open;
}

void boxes_start(struct boxes *boxes, struct piece *piece)
{
    const struct faces *faces = piece->faces;
    find_dimensions(boxes, piece->layout, faces);
    size_t dimensions = boxes->variables.count;
    boxes->sides = NEW(struct interval, faces->list.count * dimensions);
    for (size_t f = 0; f < faces->list.count; f++)
        if (!find_sides(boxes->sides + f * dimensions, boxes, piece->layout, faces, &faces->list.items[f]))
            piece->milp->columns.items[piece->first_face + f].upper = 0;
    hull_add_rows(piece);
}

void boxes_free(struct boxes *boxes)
{
    free(boxes->variables.items);
    free(boxes->sides);
}

void boxes_end_row(const struct boxes *boxes, struct piece *piece, size_t dimension)
{
    milp_term(piece->milp, -1, piece->layout->placements[boxes->variables.items[dimension]].coordinate);
    milp_end_row(piece->milp, EQUAL_TO, 0);
}

/* A side that is a single point does not double the corners. */
static double corners_of(const struct interval *sides, size_t dimensions)
{
    double corners = 1;
    for (size_t d = 0; d < dimensions; d++)
        corners *= sides[d].lower < sides[d].upper ? 2 : 1;
    return corners;
}

double boxes_count_corners(const struct layout *layout, const struct faces *faces)
{
    struct boxes boxes;
    find_dimensions(&boxes, layout, faces);
    boxes.sides = NEW(struct interval, boxes.variables.count);
    double corners = 0;
    for (size_t f = 0; f < faces->list.count && boxes.variables.count; f++) {
        find_sides(boxes.sides, &boxes, layout, faces, &faces->list.items[f]);
        corners += corners_of(boxes.sides, boxes.variables.count);
    }
    boxes_free(&boxes);
    return corners;
}

/* The binary digits of a corner's number say which end it takes of each side that has two. */
static void add_mean_corner(const struct boxes *boxes, struct piece *piece, size_t dimension, uint32_t weight)
{
    for (size_t f = 0; f < piece->faces->list.count; f++) {
        const struct interval *sides = boxes_sides(boxes, f);
        uint32_t corners = (uint32_t)corners_of(sides, boxes->variables.count);
        uint32_t digit = (uint32_t)corners_of(sides, dimension);
        for (uint32_t corner = 0; corner < corners; corner++)
            milp_term(piece->milp, corner & digit ? sides[dimension].upper : sides[dimension].lower,
                      weight++);
    }
    boxes_end_row(boxes, piece, dimension);
}

void boxes_add_corners(struct piece *piece)
{
    struct boxes boxes;
    boxes_start(&boxes, piece);
    uint32_t first_weight = (uint32_t)piece->milp->columns.count;
    for (uint32_t f = 0; f < piece->faces->list.count && boxes.variables.count; f++) {
        for (size_t left = (size_t)corners_of(boxes_sides(&boxes, f), boxes.variables.count); left > 0;
             left--)
            milp_term(piece->milp, 1, piece_add_column(piece, 0, 1));
        milp_term(piece->milp, -1, piece->first_face + f);
        milp_end_row(piece->milp, EQUAL_TO, 0);
    }
    for (size_t d = 0; d < boxes.variables.count; d++)
        add_mean_corner(&boxes, piece, d, first_weight);
    boxes_free(&boxes);
}
