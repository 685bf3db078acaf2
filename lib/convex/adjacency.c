#include "convex/adjacency.h"

#include "base/context.h"
#include "convex/consecutive_ones.h"
#include "model/categories.h"
#include "model/cells/faces.h"

/* The distinct sides on one variable are few, and repeats mostly follow closely. */
static void note_side(struct faces *sides, struct cells cells)
{
    for (size_t i = sides->sides.count, end = i > 8 ? i - 8 : 0; i > end; i--)
        if (!cells_compare(cells, side_cells(sides, &sides->sides.items[i - 1])))
            return;
    faces_add(sides, NONE);
    faces_add_side(sides, 0, cells);
}

/* For each categorical input, its sides as faces of their own. */
static struct faces *collect_sides(const struct grid *grid)
{
    const struct model *model = grid->model;
    struct faces *sides = NEW(struct faces, grid->count), faces = {0};
    bool *wanted = NEW(bool, grid->count), any = false;
    for (size_t v = 0; v < grid->count; v++)
        any |= wanted[v] = model->variables.items[v].labels.count > 2 && !model->variables.items[v].derived;
    EACH (block, model->blocks) {
        if (!any || block->kind == BLOCK_FACES)
            continue;
        faces_list(&faces, grid, block, NULL);
        EACH (face, faces.list)
            EACH_SIDE (side, &faces, face)
                if (wanted[side->variable])
                    note_side(&sides[side->variable], side_cells(&faces, side));
    }
    free(wanted);
    faces_free(&faces);
    return sides;
}

/* Returns where each category goes, or NULL if they stay. */
static uint32_t *reorder_labels(struct variable *variable, const struct faces *sides,
                                const struct context *context)
{
    if (sides->runs.count == sides->sides.count)
        return NULL;
    cells_list sets = {0};
    EACH (side, sides->sides)
        PUSH(sets, side_cells(sides, side));
    cells_sort_distinct(&sets);
    uint32_t count = (uint32_t)variable->labels.count, *places = consecutive_ones_order(&sets, count);
    free(sets.items);
    if (!places)
        return NULL;

    char **old = memory_copy(variable->labels.items, count, sizeof *old);
    hash_string_free(&variable->label_index);
    for (uint32_t k = 0; k < count; k++) {
        variable->labels.items[places[k]] = old[k];
        hash_string_add(&variable->label_index, old[k], places[k]);
    }
    free(old);
    notice(context, NOTICE_DETAIL, "the categories of '%s' are reordered, so that each face takes a run",
           variable->name);
    return places;
}

void adjacency_restore(struct model *model, const struct context *context)
{
    struct grid grid;
    grid_build(&grid, model, GRID_VALUES);
    struct faces *sides = collect_sides(&grid);
    uint32_t **maps = NEW(uint32_t *, grid.count);
    for (size_t v = 0; v < grid.count; v++)
        maps[v] = reorder_labels(&model->variables.items[v], &sides[v], context);
    EACH (block, model->blocks)
        block_map_categories(block, maps);
    for (size_t v = 0; v < grid.count; v++) {
        faces_free(&sides[v]);
        free(maps[v]);
    }
    free(maps);
    free(sides);
    grid_free(&grid);
}
