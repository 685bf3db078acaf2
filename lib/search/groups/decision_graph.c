#include "search/groups/decision_graph.h"

#include <stdlib.h>

#include "model/cells/grid.h"

struct compiler {
    struct decision_graph *graph;
    const struct grid *grid;
    const struct group *group;
};

static uint32_t add_decision(struct decision_graph *graph, struct decision decision)
{
    PUSH(graph->decisions, decision);
    return (uint32_t)graph->decisions.count - 1;
}

/* A variable that is not among the tested ones has one cell, so the test is settled here. */
static uint32_t add_test(const struct compiler *compiler, const struct block *block,
                         const struct condition *condition, uint32_t fails, uint32_t holds)
{
    struct decision_graph *graph = compiler->graph;
    uint32_t first = (uint32_t)graph->runs.count,
             dimension = group_place(&compiler->group->tested, condition->variable);
    uint32_t count = (uint32_t)grid_cells(compiler->grid, block, condition, &graph->runs);
    if (dimension == NONE || !count)
        return count ? holds : fails;
    const struct decision *next = &graph->decisions.items[holds];
    bool chained = fails == DECISION_ZERO && next->dimension != NONE && next->next[0] == fails;
    return add_decision(graph, (struct decision){dimension, first, count, {fails, holds}, chained});
}

/* Each derived variable that the face sets must have its label. */
static uint32_t bind_derived(const struct compiler *compiler, const struct block *block, uint32_t face,
                             uint32_t leaf)
{
    struct decision_graph *graph = compiler->graph;
    for (size_t k = 0; k < block->targets.count; k++) {
        struct symbol target = block->targets.items[k];
        uint32_t dimension =
            target.kind == SYMBOL_VARIABLE ? group_place(&compiler->group->tested, target.index) : NONE;
        if (dimension == NONE)
            continue;
        uint32_t label = (uint32_t)block_values(block, face)[k];
        leaf = add_decision(
            graph, (struct decision){dimension, (uint32_t)graph->runs.count, 1, {DECISION_IMPOSSIBLE, leaf}});
        PUSH(graph->runs, (struct run){label, label});
    }
    return leaf;
}

static uint32_t add_leaf(const struct compiler *compiler, const struct block *block, uint32_t face)
{
    struct decision_graph *graph = compiler->graph;
    uint32_t first = (uint32_t)graph->values.count;
    for (size_t k = 0; k < block->targets.count; k++)
        if (block->targets.items[k].kind == SYMBOL_OUTPUT)
            PUSH(graph->values,
                 (struct entry){group_place(&compiler->group->outputs, block->targets.items[k].index),
                                block_values(block, face)[k]});
    uint32_t leaf =
        add_decision(graph, (struct decision){NONE, first, (uint32_t)graph->values.count - first});
    return bind_derived(compiler, block, face, leaf);
}

/* Backwards, a node comes after both of its children. */
static void add_tree(const struct compiler *compiler, const struct block *tree, index_list *places)
{
    RESERVE(*places, tree->nodes.count);
    for (size_t i = tree->nodes.count; i-- > 0;) {
        const struct tree_node *node = &tree->nodes.items[i];
        places->items[i] = node_is_leaf(node) ? add_leaf(compiler, tree, node->next)
                                              : add_test(compiler, tree, &node->condition,
                                                         places->items[node->next], places->items[i + 1]);
    }
    PUSH(compiler->graph->roots, places->items[0]);
}

static void add_face(const struct compiler *compiler, const struct block *block, uint32_t face)
{
    uint32_t at = add_leaf(compiler, block, face);
    for (uint32_t i = block->face_ends.items[face]; i-- > block_face_start(block, face);)
        at = add_test(compiler, block, &block->conditions.items[i], DECISION_ZERO, at);
    PUSH(compiler->graph->roots, at);
}

void decision_graph_build(struct decision_graph *graph, const struct grid *grid, const struct group *group)
{
    *graph = (struct decision_graph){.dimensions = group->tested.count, .sums = group->outputs.count};
    struct compiler compiler = {graph, grid, group};
    index_list places = {0};
    add_decision(graph, (struct decision){NONE});
    add_decision(graph, (struct decision){NONE});
    EACH (unit, group->units) {
        const struct block *block = &grid->model->blocks.items[unit->block];
        if (block->kind == BLOCK_TREE)
            add_tree(&compiler, block, &places);
        if (block->kind == BLOCK_FACES)
            add_face(&compiler, block, unit->face);
        for (uint32_t face = 0; block->kind == BLOCK_PARTITION && face < block->face_count; face++)
            add_face(&compiler, block, face);
    }
    free(places.items);
}

void decision_graph_free(struct decision_graph *graph)
{
    free(graph->decisions.items);
    free(graph->roots.items);
    free(graph->runs.items);
    free(graph->values.items);
    *graph = (struct decision_graph){0};
}

static bool is_same_decision(const struct decision_graph *a, const struct decision_graph *b, size_t at)
{
    struct decision x = a->decisions.items[at], y = b->decisions.items[at];
    if (x.dimension != y.dimension || x.count != y.count || x.next[0] != y.next[0] || x.next[1] != y.next[1])
        return false;
    if (x.dimension != NONE)
        return !cells_compare((struct cells){a->runs.items + x.first, x.count},
                              (struct cells){b->runs.items + y.first, y.count});
    for (uint32_t i = 0; i < x.count; i++)
        if (a->values.items[x.first + i].index != b->values.items[y.first + i].index ||
            a->values.items[x.first + i].value != b->values.items[y.first + i].value)
            return false;
    return true;
}

bool decision_graphs_are_equal(const struct decision_graph *a, const struct decision_graph *b)
{
    bool equal = a->dimensions == b->dimensions && a->decisions.count == b->decisions.count &&
                 a->roots.count == b->roots.count;
    for (size_t i = 0; equal && i < a->roots.count; i++)
        equal = a->roots.items[i] == b->roots.items[i];
    for (size_t at = 0; equal && at < a->decisions.count; at++)
        equal = is_same_decision(a, b, at);
    return equal;
}

/* The greatest run around a cell on which a test has one outcome, which it sets. */
static inline struct run stretch_around(const struct decision_graph *graph, const struct decision *test,
                                        uint32_t cell, bool *holds)
{
    const struct run *run = graph->runs.items + test->first, *end = run + test->count;
    uint32_t first = 0;
    for (; run < end && run->last < cell; run++)
        first = run->last + 1;
    *holds = run < end && run->first <= cell;
    return *holds ? *run : (struct run){first, run < end ? run->first - 1 : NONE};
}

static bool chain_fails(const struct decision_graph *graph, const struct decision *test,
                        const struct run *box)
{
    while (test->chained) {
        test = &graph->decisions.items[test->next[1]];
        bool holds = false;
        if (stretch_around(graph, test, box[test->dimension].first, &holds).last >=
                box[test->dimension].last &&
            !holds)
            return true;
    }
    return false;
}

uint32_t decision_descend(const struct decision_graph *graph, uint32_t at, const struct run *box)
{
    for (const struct decision *test; (test = &graph->decisions.items[at])->dimension != NONE;) {
        bool holds = false;
        if (stretch_around(graph, test, box[test->dimension].first, &holds).last < box[test->dimension].last)
            return chain_fails(graph, test, box) ? DECISION_ZERO : at;
        at = test->next[holds];
    }
    return at;
}

uint32_t decision_cut(const struct decision_graph *graph, uint32_t at, struct run run)
{
    return stretch_around(graph, &graph->decisions.items[at], run.first, &(bool){false}).last;
}

void decision_locate(const struct decision_graph *graph, const uint32_t *cells, struct run *box, double *sums)
{
    EACH (root, graph->roots) {
        const struct decision *test = &graph->decisions.items[*root];
        while (test->dimension != NONE) {
            bool holds = false;
            struct run stretch = stretch_around(graph, test, cells[test->dimension], &holds),
                       *side = &box[test->dimension];
            *side = (struct run){MAX(side->first, stretch.first), MIN(side->last, stretch.last)};
            test = &graph->decisions.items[test->next[holds]];
        }
        decision_add_values(graph, test, sums);
    }
}
