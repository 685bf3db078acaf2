#include "search/fixed_leaves/ranging.h"

#include "model/cells/faces.h"
#include "model/evaluate.h"

struct widening {
    const struct grid *grid;
    const double *point;
    run_list *allowed; /* by variable */
    index_list *trees; /* by variable: those that test it */
    struct faces faces;
    run_list scratch;
};

static void restrict_to(struct widening *widening, uint32_t v, struct cells cells,
                        size_t (*operation)(run_list *, struct cells, struct cells))
{
    run_list result = widening->scratch;
    result.count = 0;
    operation(&result, cells_of(&widening->allowed[v]), cells);
    widening->scratch = widening->allowed[v];
    widening->allowed[v] = result;
}

/* A listed face that holds must go on holding, and a loose one that fails must go on failing. */
static void keep_faces(struct widening *widening, const struct block *block)
{
    const struct faces *faces = &widening->faces;
    faces_list(&widening->faces, widening->grid, block, NULL);
    EACH (face, faces->list) {
        bool holds = block_face_holds(block, face->source, widening->point);
        if (!holds && block->kind == BLOCK_PARTITION)
            continue;
        EACH_SIDE (side, faces, face) {
            uint32_t v = side->variable, cell = grid_locate(widening->grid, v, widening->point[v]);
            if (holds) {
                restrict_to(widening, v, side_cells(faces, side), runs_intersect);
            } else if (!cells_contain(side_cells(faces, side), cell)) {
                restrict_to(widening, v, side_cells(faces, side), runs_subtract);
                break;
            }
        }
    }
}

static bool same_value(const struct block *block, uint32_t a, uint32_t b)
{
    bool same = !block_terms(block, a) && !block_terms(block, b);
    for (size_t k = 0; k < block->targets.count; k++)
        same = same && block_values(block, a)[k] == block_values(block, b)[k];
    return same || a == b;
}

static void keep_tree(struct widening *widening, const struct block *tree, uint32_t v, const run_list *region)
{
    const struct faces *faces = &widening->faces;
    uint32_t own = block_locate(tree, widening->point);
    faces_list(&widening->faces, widening->grid, tree, region);
    EACH (face, faces->list)
        if (!same_value(tree, face->source, own))
            EACH_SIDE (side, faces, face)
                if (side->variable == v)
                    restrict_to(widening, v, side_cells(faces, side), runs_subtract);
}

static void widen(struct widening *widening, uint32_t v, run_list *region)
{
    const struct variable *variable = &widening->grid->model->variables.items[v];
    const struct axis *axis = &widening->grid->axes[v];
    uint32_t cell = region[v].items[0].first;
    if (variable->derived || cell >= axis->value_cells)
        return;
    restrict_to(widening, v, (struct cells){&(struct run){0, axis->value_cells - 1}, 1}, runs_intersect);
    region[v].count = 0;
    runs_copy(&region[v], cells_of(&widening->allowed[v]));
    EACH (tree, widening->trees[v])
        keep_tree(widening, &widening->grid->model->blocks.items[*tree], v, region);
    region[v].count = 0;
    EACH (run, widening->allowed[v])
        if (variable->kind == VARIABLE_CATEGORY || (run->first <= cell && cell <= run->last))
            PUSH(region[v], *run);
}

run_list *ranging_find(const struct grid *grid, const double *point)
{
    struct widening widening = {grid, point, NEW(run_list, grid->count),
                                memory_zeroed(grid->count, sizeof *widening.trees)};
    run_list *region = NEW(run_list, grid->count);
    for (uint32_t v = 0; v < grid->count; v++) {
        uint32_t cell = grid_locate(grid, v, point[v]);
        PUSH(region[v], (struct run){cell, cell});
        PUSH(widening.allowed[v], (struct run){0, grid->axes[v].cells - 1});
    }
    for (uint32_t b = 0; b < grid->model->blocks.count; b++) {
        const struct block *block = &grid->model->blocks.items[b];
        if (block->kind != BLOCK_TREE)
            keep_faces(&widening, block);
        EACH (node, block->nodes) {
            uint32_t v = node->condition.variable;
            if (v != NONE && (!widening.trees[v].count || LAST(widening.trees[v]) != b))
                PUSH(widening.trees[v], b);
        }
    }
    for (uint32_t v = 0; v < grid->count; v++) {
        widen(&widening, v, region);
        free(widening.trees[v].items);
    }
    free(widening.trees);
    free(widening.scratch.items);
    faces_free(&widening.faces);
    ranging_free(grid, widening.allowed);
    return region;
}

void ranging_free(const struct grid *grid, run_list *ranges)
{
    for (size_t v = 0; ranges && v < grid->count; v++)
        free(ranges[v].items);
    free(ranges);
}
