#include "model/graph/structure.h"

#include "model/graph/elimination.h"
#include "model/graph/hypergraph.h"
#include "model/linear/program.h"

void edges_add_faces(struct lists *edges, const struct faces *faces)
{
    EACH (face, faces->list) {
        EACH_SIDE (side, faces, face)
            PUSH(edges->members, side->variable);
        lists_end(edges);
    }
}

void edges_add_units(struct lists *edges, const struct faces *faces, const struct block *block)
{
    if (block->kind == BLOCK_FACES) {
        edges_add_faces(edges, faces);
        return;
    }
    /* Most sides repeat a variable of the face before, and sorting is spared those. */
    index_list variables = {0};
    uint32_t recent[64] = {0};
    EACH (side, faces->sides) {
        if (recent[side->variable % COUNT_OF(recent)] != side->variable + 1)
            PUSH(variables, side->variable);
        recent[side->variable % COUNT_OF(recent)] = side->variable + 1;
    }
    indices_sort(&variables);
    lists_add(edges, INDICES_OF(variables));
    free(variables.items);
}

/* Appends the variables of a unit that have several cells, some of them more than once. */
static void list_unit(const struct grid *grid, const struct block *block, size_t unit, size_t most,
                      index_list *variables)
{
    bool loose = block->kind == BLOCK_FACES;
    size_t end = loose ? block->face_ends.items[unit] : block->nodes.count + block->conditions.count;
    uint32_t recent[64] = {0};
    EACH (target, block->targets)
        if (target->kind == SYMBOL_VARIABLE && grid->axes[target->index].cells > 1)
            PUSH(*variables, target->index);
    for (size_t i = loose ? block_face_start(block, unit) : 0; i < end && variables->count < most; i++) {
        const struct condition *condition = block_condition(block, i);
        uint32_t v = condition ? condition->variable : NONE;
        if (v == NONE || grid->axes[v].cells < 2 || recent[v % COUNT_OF(recent)] == v + 1)
            continue;
        recent[v % COUNT_OF(recent)] = v + 1;
        PUSH(*variables, v);
    }
}

uint32_t unit_variable(const struct grid *grid, const struct block *block, size_t unit)
{
    index_list variables = {0};
    list_unit(grid, block, unit, 1, &variables);
    uint32_t first = variables.count ? variables.items[0] : NONE;
    free(variables.items);
    return first;
}

struct lists model_components(const struct grid *grid)
{
    struct lists edges = {0};
    EACH (block, grid->model->blocks) {
        for (size_t unit = 0; unit < (block->kind == BLOCK_FACES ? block->face_count : 1); unit++) {
            list_unit(grid, block, unit, SIZE_MAX, &edges.members);
            lists_end(&edges);
        }
    }
    struct lists components = hypergraph_components(&edges, grid->count);
    lists_free(&edges);
    return components;
}

static struct lists model_edges(const struct grid *grid, bool by_unit)
{
    struct lists edges = {0};
    struct faces faces = {0};
    EACH (block, grid->model->blocks) {
        faces_list(&faces, grid, block, NULL);
        faces_bind_derived(&faces, grid, block);
        if (by_unit)
            edges_add_units(&edges, &faces, block);
        else
            edges_add_faces(&edges, &faces);
    }
    faces_free(&faces);
    return edges;
}

enum exactness model_exactness(const struct grid *grid)
{
    struct program program;
    struct error nonlinear = {0};
    struct lists edges = model_edges(grid, true);
    bool exact = program_build(&program, grid->model, &nonlinear) &&
                 model_leaves(grid->model) == LEAVES_CONSTANT && hypergraph_is_acyclic(&edges, grid->count);
    program_free(&program);
    lists_free(&edges);
    return !exact ? EXACT_NOT : grid->model->constraints.count ? EXACT_UNCONSTRAINED : EXACT_WHOLLY;
}

size_t model_width(const struct grid *grid)
{
    struct lists edges = model_edges(grid, false);
    uint32_t *sizes = NEW(uint32_t, grid->count);
    for (size_t v = 0; v < grid->count; v++)
        sizes[v] = 2;
    struct elimination elimination = elimination_find(&edges, sizes, grid->count, INFINITY);
    size_t width = elimination.width;
    elimination_free(&elimination);
    free(sizes);
    lists_free(&edges);
    return width;
}
