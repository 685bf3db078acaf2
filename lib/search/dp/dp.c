#include "search/dp/dp.h"

#include <float.h>

#include "model/cells/tabulate.h"
#include "model/graph/elimination.h"
#include "model/graph/structure.h"

struct dp_plan {
    const struct task *task;
    uint32_t *sizes; /* by variable: its cells; 1 if nothing reads it */
    struct faces faces;
    number_list values; /* by face */
    struct elimination elimination;
    struct lists buckets;
};

/* Where the linear term of a variable does best in a cell. */
static double best_in_cell(const struct task *task, uint32_t v, uint32_t cell)
{
    double slope = task->sign * entries_find(&task->program->objective.variables, v);
    return (slope > 0 ? grid_greatest : slope < 0 ? grid_least : grid_sample)(task->grid, v, cell);
}

static bool add_linear_terms(struct dp_plan *plan)
{
    const struct task *task = plan->task;
    EACH (entry, task->program->objective.variables) {
        for (uint32_t cell = 0; cell < task->grid->axes[entry->index].cells; cell++) {
            double at = best_in_cell(task, entry->index, cell);
            if (fabs(at) == DBL_MAX)
                return false;
            faces_add(&plan->faces, NONE);
            faces_add_side(&plan->faces, entry->index, (struct cells){&(struct run){cell, cell}, 1});
            PUSH(plan->values, task->sign * entry->value * at);
        }
    }
    return true;
}

/* Within a face, the labels that it does not give a derived variable are worth minus infinity. */
static void forbid_labels(struct dp_plan *plan, const struct faces *faces, const struct face *face,
                          uint32_t variable, uint32_t label)
{
    run_list others = {0};
    runs_subtract(&others, (struct cells){&(struct run){0, plan->task->grid->axes[variable].cells - 1}, 1},
                  (struct cells){&(struct run){label, label}, 1});
    if (others.count) {
        faces_copy(&plan->faces, faces, face);
        faces_add_side(&plan->faces, variable, cells_of(&others));
        PUSH(plan->values, -INFINITY);
    }
    free(others.items);
}

static bool add_face(struct dp_plan *plan, const struct block *block, const struct faces *faces,
                     const struct face *face)
{
    double entries = 1, value = form_face_value(&plan->task->program->objective, block, face->source);
    EACH_SIDE (side, faces, face)
        entries *= plan->task->grid->axes[side->variable].cells;
    if (value != 0) {
        faces_copy(&plan->faces, faces, face);
        PUSH(plan->values, plan->task->sign * value);
    }
    for (size_t k = 0; k < block->targets.count; k++)
        if (block->targets.items[k].kind == SYMBOL_VARIABLE)
            forbid_labels(plan, faces, face, block->targets.items[k].index,
                          (uint32_t)block_values(block, face->source)[k]);
    return fabs(value) < 1e150 && (value == 0 || entries <= plan->task->context->tuning->dp_table_entries);
}

static bool add_blocks(struct dp_plan *plan)
{
    struct faces faces = {0};
    bool fits = true;
    EACH (block, plan->task->grid->model->blocks) {
        if (fits &&
            (block_sets_variable(block) || form_reads_block(&plan->task->program->objective, block))) {
            faces_list(&faces, plan->task->grid, block, NULL);
            EACH (face, faces.list)
                fits = fits && add_face(plan, block, &faces, face);
        }
    }
    faces_free(&faces);
    return fits;
}

static bool order_variables(struct dp_plan *plan, double most_entries)
{
    const struct grid *grid = plan->task->grid;
    struct lists edges = {0};
    edges_add_faces(&edges, &plan->faces);
    for (size_t v = 0; v < grid->count; v++)
        plan->sizes[v] = 1;
    EACH (v, edges.members)
        plan->sizes[*v] = grid->axes[*v].cells;
    plan->elimination =
        elimination_find(&edges, plan->sizes, grid->count, most_entries + (double)grid->count);
    bool fits = isfinite(plan->elimination.cost);
    for (size_t step = 0; fits && step < grid->count; step++)
        fits = plan->sizes[step] <= UINT16_MAX &&
               (double)tabulate_size(lists_at(&plan->elimination.bags, step), plan->sizes) <=
                   plan->task->context->tuning->dp_table_entries;
    if (fits)
        plan->buckets = elimination_buckets(plan->elimination.steps, &edges, grid->count);
    lists_free(&edges);
    return fits;
}

struct dp_plan *dp_plan(const struct task *task, double most_entries)
{
    struct statistics statistics;
    statistics_start(&statistics, task);
    struct dp_plan *plan = NEW(struct dp_plan, 1);
    *plan = (struct dp_plan){task, NEW(uint32_t, task->grid->count)};
    bool fits = add_linear_terms(plan) && add_blocks(plan) && order_variables(plan, most_entries);
    statistics_end_step(&statistics, STEP_DP_PLAN);
    statistics_merge(task, &statistics);
    if (fits)
        return plan;
    dp_free(plan);
    return NULL;
}

void dp_free(struct dp_plan *plan)
{
    if (!plan)
        return;
    free(plan->sizes);
    faces_free(&plan->faces);
    free(plan->values.items);
    elimination_free(&plan->elimination);
    lists_free(&plan->buckets);
    free(plan);
}

static struct indices rest_of(struct indices list)
{
    return (struct indices){list.items + 1, list.count - 1};
}

/* Adds a table over `some` of the variables, which are in the same order, to one over `all`. */
static void spread(double *table, size_t size, struct indices all, const double *addend, size_t addend_size,
                   struct indices some, const uint32_t *sizes)
{
    if (!some.count || some.count == all.count) {
        for (size_t i = 0; i < size; i++)
            table[i] += addend[some.count ? i : 0];
        return;
    }
    size_t cells = sizes[all.items[0]], slice = size / cells;
    bool shared = all.items[0] == some.items[0];
    for (size_t cell = 0; cell < cells; cell++)
        spread(table + cell * slice, slice, rest_of(all),
               addend + (shared ? cell * (addend_size / cells) : 0),
               shared ? addend_size / cells : addend_size, shared ? rest_of(some) : some, sizes);
}

/* By step. */
struct stage {
    double *table;     /* over the bag, from when the first child adds to it until the step */
    uint16_t *choices; /* over the separator: the best cell */
};

static double *table_of(const struct dp_plan *plan, struct stage *stages, size_t step)
{
    if (!stages[step].table)
        stages[step].table = NEW(double, tabulate_size(lists_at(&plan->elimination.bags, step), plan->sizes));
    return stages[step].table;
}

static void eliminate(const struct dp_plan *plan, struct stage *stages, size_t step, entry_list *terms)
{
    const struct elimination *elimination = &plan->elimination;
    struct indices bag = lists_at(&elimination->bags, step), separator = rest_of(bag);
    double *table = table_of(plan, stages, step);
    terms->count = 0;
    EACH (face, lists_at(&plan->buckets, step))
        PUSH(*terms, (struct entry){*face, plan->values.items[*face]});
    if (terms->count)
        tabulate(table, bag, plan->sizes, &plan->faces, terms);

    size_t size = tabulate_size(separator, plan->sizes);
    uint16_t *choices = stages[step].choices = NEW(uint16_t, size);
    for (size_t cell = 1; cell < plan->sizes[bag.items[0]]; cell++)
        for (size_t i = 0; i < size; i++)
            if (table[cell * size + i] > table[i])
                table[i] = table[cell * size + i], choices[i] = (uint16_t)cell;
    if (separator.count) {
        size_t parent = elimination->steps[separator.items[0]];
        struct indices above = lists_at(&elimination->bags, parent);
        spread(table_of(plan, stages, parent), tabulate_size(above, plan->sizes), above, table, size,
               separator, plan->sizes);
    }
    free(table);
    stages[step].table = NULL;
}

static void offer_optimum(const struct dp_plan *plan, const struct stage *stages, struct outcome *outcome)
{
    size_t count = plan->task->grid->count;
    uint32_t *cells = NEW(uint32_t, count);
    double *point = NEW(double, count);
    for (size_t step = count; step-- > 0;) {
        struct indices bag = lists_at(&plan->elimination.bags, step);
        size_t entry = 0;
        EACH (v, rest_of(bag))
            entry = entry * plan->sizes[*v] + cells[*v];
        uint32_t v = bag.items[0];
        point[v] = best_in_cell(plan->task, v, cells[v] = stages[step].choices[entry]);
    }
    incumbents_offer(&outcome->incumbents, plan->task, point, task_score(plan->task, point));
    outcome->bound = -INFINITY;
    outcome->complete = true;
    free(point);
    free(cells);
}

void dp_solve(const struct dp_plan *plan, struct outcome *outcome)
{
    size_t count = plan->task->grid->count, step = 0;
    struct stage *stages = NEW(struct stage, count);
    entry_list terms = {0};
    struct statistics statistics;
    statistics_start(&statistics, plan->task);
    notice(plan->task->context, NOTICE_DETAIL, "dynamic programming: width %zu, %.0f entries",
           plan->elimination.width, plan->elimination.cost);
    while (step < count && !context_expired(plan->task->context))
        eliminate(plan, stages, step++, &terms);
    if (step == count)
        offer_optimum(plan, stages, outcome);

    statistics.current.points = step == count;
    statistics_end_step(&statistics, STEP_DP_TABLES);
    statistics_merge(plan->task, &statistics);
    for (step = 0; step < count; step++) {
        free(stages[step].table);
        free(stages[step].choices);
    }
    free(terms.items);
    free(stages);
}
