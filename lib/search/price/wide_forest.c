#include "search/price/wide_forest.h"

#include <math.h>
#include <stdlib.h>

#include "model/cells/grid.h"
#include "model/linear/program.h"
#include "search/box/box_search.h"

static const struct column_table *table_of(const struct wide_forest *forest)
{
    return &forest->master->tables[forest->group];
}

static const struct group *group_of(const struct wide_forest *forest)
{
    return &forest->master->grouping.groups.items[forest->group];
}

/* `last` is the variable's last cell. */
static struct span span_of_run(struct run run, double last)
{
    return (struct span){run.first ? run.first - 1.0 : -INFINITY,
                         run.last < last ? (double)run.last : INFINITY};
}

static void add_split(const struct wide_forest *forest, struct block *tree, const struct decision *test)
{
    span_list spans = {0};
    for (uint32_t i = test->first; i < test->first + test->count; i++)
        PUSH(spans,
             span_of_run(forest->graph.runs.items[i], forest->model->variables.items[test->dimension].upper));
    block_add_condition(tree, block_make_condition(tree, test->dimension, spans.items, spans.count, false));
    free(spans.items);
}

static void add_leaf(const struct wide_forest *forest, struct block *tree, const struct decision *leaf,
                     double *values)
{
    for (uint32_t k = 0; k < tree->targets.count; k++)
        values[k] = k < leaf->count ? forest->graph.values.items[leaf->first + k].value : 0;
    block_add_face(tree, values);
}

/* All leaves of a unit that have values have the same targets, and one is where every test holds. */
static struct block start_tree(const struct decision_graph *graph, uint32_t root)
{
    const struct decision *leaf = &graph->decisions.items[root];
    while (leaf->dimension != NONE)
        leaf = &graph->decisions.items[leaf->next[1]];
    struct block tree = {BLOCK_TREE};
    for (uint32_t i = leaf->first; i < leaf->first + leaf->count; i++)
        PUSH(tree.targets, (struct symbol){SYMBOL_OUTPUT, graph->values.items[i].index});
    return tree;
}

static void add_tree(struct wide_forest *forest, uint32_t root, index_list *pending)
{
    struct block tree = start_tree(&forest->graph, root);
    double *values = NEW(double, tree.targets.count);
    for (PUSH(*pending, root); pending->count;) {
        const struct decision *decision = &forest->graph.decisions.items[pending->items[--pending->count]];
        if (decision->dimension == NONE) {
            add_leaf(forest, &tree, decision, values);
            continue;
        }
        add_split(forest, &tree, decision);
        PUSH(*pending, decision->next[0]);
        PUSH(*pending, decision->next[1]);
    }
    free(values);
    block_finish(&tree);
    forest->leaves += tree.face_count;
    PUSH(forest->model->blocks, tree);
}

static void declare_symbols(struct wide_forest *forest)
{
    const struct grid *grid = forest->master->task->grid;
    EACH (v, group_of(forest)->tested) {
        struct variable *cell =
            model_add_variable(forest->model, grid->model->variables.items[*v].name, VARIABLE_INTEGER);
        cell->lower = 0, cell->upper = grid->axes[*v].cells - 1;
    }
    EACH (k, group_of(forest)->outputs)
        model_add_output(forest->model, grid->model->outputs.items[*k].name);
    char *name = model_unused_name(forest->model, "prices");
    model_add_output(forest->model, name);
    free(name);
}

void wide_forest_build(struct wide_forest *forest, const struct master *master, uint32_t group)
{
    *forest = (struct wide_forest){master, group, .model = model_new()};
    decision_graph_build(&forest->graph, master->task->grid, group_of(forest));
    forest->model->maximize = true;
    declare_symbols(forest);
    index_list pending = {0};
    EACH (root, forest->graph.roots)
        add_tree(forest, *root, &pending);
    free(pending.items);
}

void wide_forest_free(struct wide_forest *forest)
{
    decision_graph_free(&forest->graph);
    model_free(forest->model);
}

static bool have_same_cuts(const struct wide_forest *a, const struct wide_forest *b, size_t c)
{
    const struct axis *axes = a->master->task->grid->axes;
    const number_list *x = &axes[group_of(a)->tested.items[c]].cuts,
                      *y = &axes[group_of(b)->tested.items[c]].cuts;
    for (size_t i = 0; i < x->count && x->count == y->count; i++)
        if (x->items[i] != y->items[i])
            return false;
    return x->count == y->count;
}

static bool read_same_sums(const struct wide_forest *a, const struct wide_forest *b)
{
    const struct column_table *x = table_of(a), *y = table_of(b);
    for (size_t i = 0; i < x->features.count && x->features.count == y->features.count; i++)
        if (!x->features.items[i].boxed &&
            group_place(&group_of(a)->outputs, x->features.items[i].symbol.index) !=
                group_place(&group_of(b)->outputs, y->features.items[i].symbol.index))
            return false;
    return x->features.count == y->features.count;
}

bool wide_forests_are_equal(const struct wide_forest *a, const struct wide_forest *b)
{
    bool equal = decision_graphs_are_equal(&a->graph, &b->graph) && read_same_sums(a, b);
    for (size_t c = 0; equal && c < a->graph.dimensions; c++)
        equal = have_same_cuts(a, b, c);
    return equal;
}

/* What a boxed variable is worth at the better end of each cell that its bounds leave. */
static struct block price_cells(const struct wide_forest *forest, uint32_t c, struct interval bounds,
                                double weight)
{
    struct coordinate coordinate = table_of(forest)->coordinates.items[c];
    struct run run = coordinate_run(forest->master->task->grid, coordinate, bounds);
    struct block partition = {BLOCK_PARTITION};
    PUSH(partition.targets, (struct symbol){SYMBOL_OUTPUT, (uint32_t)forest->graph.sums});
    for (uint32_t cell = run.first; cell <= run.last; cell++) {
        struct interval side = interval_meet(
            coordinate_side(&forest->master->grouping, coordinate, (struct run){cell, cell}), bounds);
        struct span span = span_of_run((struct run){cell == run.first ? 0 : cell, cell}, run.last);
        block_add_condition(&partition, block_make_condition(&partition, c, &span, 1, false));
        block_add_face(&partition, &(double){weight * (weight > 0 ? side.upper : side.lower)});
    }
    return partition;
}

/* It shares the forest's trees and names. */
static struct model restrict_model(const struct wide_forest *forest, const struct interval *bounds)
{
    struct model model = *forest->model;
    model.variables.items =
        memory_copy(model.variables.items, model.variables.count, sizeof *model.variables.items);
    model.blocks.items = memory_copy(model.blocks.items, model.blocks.capacity = model.blocks.count,
                                     sizeof *model.blocks.items);
    for (size_t c = 0; c < model.variables.count; c++) {
        struct run run =
            coordinate_run(forest->master->task->grid, table_of(forest)->coordinates.items[c], bounds[c]);
        model.variables.items[c].lower = run.first, model.variables.items[c].upper = run.last;
    }
    return model;
}

static struct form add_weights(const struct wide_forest *forest, struct model *model,
                               struct wide_request request)
{
    struct form objective = {0};
    const double *weight = request.weights;
    EACH (feature, table_of(forest)->features) {
        if (!feature->boxed)
            PUSH(objective.sums,
                 (struct entry){group_place(&group_of(forest)->outputs, feature->symbol.index), *weight});
        else if (*weight != 0)
            PUSH(model->blocks,
                 price_cells(forest, feature->offset / 2, request.bounds[feature->offset / 2], *weight));
        weight++;
    }
    PUSH(objective.sums, (struct entry){(uint32_t)forest->graph.sums, 1});
    entries_merge(&objective.sums);
    return objective;
}

static struct outcome search_model(const struct wide_forest *forest, const struct program *program,
                                   struct wide_request request)
{
    const struct task *task = forest->master->task;
    struct engine_options options = {
        0, request.work_limit, 1, task->options->portable, task->options->dual, .cutoff = &request.known};
    struct context context = *task->context;
    context.threads = 1;
    context.listener = NULL;
    struct grid grid;
    struct outcome outcome = {.bound = INFINITY};
    grid_build(&grid, program->model, GRID_VALUES);
    if (!box_search(&(struct task){program, &grid, &options, &context, 1}, &outcome, &(struct error){0}))
        outcome.bound = INFINITY;
    grid_free(&grid);
    return outcome;
}

/* In looks at a leaf: setting a search up takes about as long as so many passes. */
enum { SETUP_PASSES = 150 };

struct wide_result wide_forest_search(const struct wide_forest *forest, struct wide_request request,
                                      uint32_t *cells)
{
    struct model model = restrict_model(forest, request.bounds);
    struct program program = {
        &model, add_weights(forest, &model, request), {LINK_OF(LINK_IDENTITY), 1, 0}, true};
    struct outcome outcome = search_model(forest, &program, request);
    struct wide_result result = {outcome.incumbents.count && outcome.incumbents.items->score > request.known,
                                 outcome.bound, (SETUP_PASSES + outcome.nodes) * forest->leaves};
    for (size_t c = 0; result.found && c < model.variables.count; c++)
        cells[c] = (uint32_t)outcome.incumbents.items->point[c];

    incumbents_free(&outcome.incumbents);
    program_free(&program);
    for (size_t b = forest->model->blocks.count; b < model.blocks.count; b++)
        block_free(&model.blocks.items[b]);
    free(model.blocks.items);
    free(model.variables.items);
    return result;
}

void wide_forest_append(const struct wide_forest *forest, const uint32_t *cells, number_list *entries)
{
    const struct column_table *table = table_of(forest);
    struct run *box = NEW(struct run, table->coordinates.count);
    struct interval *sides = NEW(struct interval, table->coordinates.count);
    double *sums = NEW(double, forest->graph.sums);
    for (size_t c = 0; c < table->coordinates.count; c++)
        box[c] = grouping_run(&forest->master->grouping, table->coordinates.items[c].variable);
    decision_locate(&forest->graph, cells, box, sums);
    for (size_t c = 0; c < table->coordinates.count; c++)
        sides[c] = coordinate_side(&forest->master->grouping, table->coordinates.items[c], box[c]);
    column_table_append(table, entries, group_of(forest), sides, sums, NULL);
    free(box);
    free(sides);
    free(sums);
}
