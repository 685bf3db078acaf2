#include "search/groups/tables.h"

#include <math.h>
#include <stdlib.h>

#include "base/threads.h"
#include "model/cells/grid.h"
#include "model/linear/block_usage.h"
#include "model/linear/program.h"
#include "search/groups/factor_uses.h"
#include "search/groups/local_rows.h"
#include "search/groups/tabulation.h"

struct builder {
    struct column_table *tables;
    struct grouping *grouping;
    const struct context *context;
    size_t most; /* the entries that one group may have */

    /* By group. */
    struct pieces *pieces;
    double *room; /* as local_rows_absorb takes it; 0 for a wide group */

    bool *read;
    struct interval *slopes;
    struct lists by_output;
    struct piece_values values[MOST_THREADS];
    atomic_bool failed;
};

/* An estimate may be this many times too large. */
enum { ESTIMATE_MARGIN = 3 };

static bool list_pieces(const struct builder *builder, const struct group *group, struct pieces *pieces)
{
    struct run *box = NEW(struct run, group->tested.count);
    double cells = 1;
    for (size_t d = 0; d < group->tested.count; d++) {
        box[d] = grouping_run(builder->grouping, group->tested.items[d]);
        cells *= box[d].last - box[d].first + 1;
    }
    struct decision_graph graph;
    decision_graph_build(&graph, builder->grouping->task->grid, group);
    double most = (double)builder->most;
    bool listed = (cells <= most || pieces_estimate(&graph, box) <= ESTIMATE_MARGIN * most) &&
                  pieces_list(pieces, &graph, box, builder->most, builder->context);
    decision_graph_free(&graph);
    free(box);
    return listed;
}

/* The box search, which prices a wide group, is given a bare forest. */
static bool may_be_wide(const struct grouping *grouping, const struct group *group)
{
    EACH (v, group->variables)
        if (grouping->uses[*v] != USE_BOXED || grouping->task->grid->model->variables.items[*v].derived)
            return false;
    return true;
}

static void divide_group(void *data, size_t g, size_t thread)
{
    struct builder *builder = data;
    const struct group *group = &builder->grouping->groups.items[g];
    (void)thread;
    if (builder->failed)
        return;
    if (list_pieces(builder, group, &builder->pieces[g]))
        builder->room[g] = (double)builder->most / fmax((double)builder->pieces[g].count, 1);
    else
        pieces_free(&builder->pieces[g]);
    bool fits = builder->room[g] > 0
                    ? tabulation_size(builder->grouping, group, &builder->pieces[g]) <= (double)builder->most
                    : may_be_wide(builder->grouping, group);
    if (!fits || context_expired(builder->context))
        builder->failed = true;
}

static void fill_table(void *data, size_t g, size_t thread)
{
    struct builder *builder = data;
    const struct group *group = &builder->grouping->groups.items[g];
    struct column_table *table = &builder->tables[g];
    column_table_init(table, builder->grouping, group, builder->read);
    table->wide = builder->room[g] == 0;
    if (table->wide || builder->failed)
        return;
    if (!builder->values[thread].grouping)
        piece_values_init(&builder->values[thread], builder->grouping, &builder->by_output);
    if (!tabulation_fill(table, group, &builder->pieces[g], &builder->values[thread], builder->slopes,
                         2 * builder->most))
        builder->failed = true;
    pieces_free(&builder->pieces[g]);
}

static void mark_read(const struct form *form, size_t variables, bool *read)
{
    EACH (term, form->variables)
        read[term->index] = true;
    EACH (sum, form->sums)
        read[variables + sum->index] = true;
}

/* Returns the number of linking rows. */
static size_t find_read(struct builder *builder)
{
    const struct task *task = builder->grouping->task;
    size_t rows = 0;
    builder->read = NEW(bool, task->grid->count + task->grid->model->outputs.count);
    mark_read(&task->program->objective, task->grid->count, builder->read);
    for (size_t r = 0; r < task->program->rows.count; r++) {
        rows += !builder->grouping->local[r];
        if (!builder->grouping->local[r])
            mark_read(&task->program->rows.items[r].form, task->grid->count, builder->read);
    }
    return rows;
}

static bool is_bounded(const struct builder *builder)
{
    const struct grouping *grouping = builder->grouping;
    for (size_t v = 0; v < grouping->task->grid->count; v++)
        if (builder->read[v] && grouping->uses[v] == USE_BOXED &&
            !(interval_magnitude(grouping->bounds[v]) < LARGEST_ENTRY))
            return false;
    for (size_t k = 0; k < grouping->task->grid->model->outputs.count; k++)
        if (!(grouping->sizes[k] < LARGEST_ENTRY))
            return false;
    return true;
}

static size_t count_wide(const struct builder *builder)
{
    size_t count = 0;
    for (size_t g = 0; g < builder->grouping->groups.count; g++)
        count += builder->room[g] == 0;
    return count;
}

static const char *explain_failure(const struct builder *builder)
{
    return context_expired(builder->context)
               ? "there is no time left for its tables"
               : "a group with products, links or derived variables is too large for a table";
}

static const char *run_builder(struct builder *builder)
{
    const struct task *task = builder->grouping->task;
    threads_each(task->context->threads, builder->grouping->groups.count, divide_group, builder);
    if (builder->failed)
        return explain_failure(builder);
    if (count_wide(builder) > task->context->tuning->price_wide_groups)
        return "too many of its groups are too wide for tables";
    local_rows_absorb(builder->grouping, builder->room);
    if (find_read(builder) > task->context->tuning->price_rows)
        return "too many rows tie its groups together";
    if (!is_bounded(builder))
        return "a variable that trees test and rows read has no bounds, or its numbers are too large";
    builder->slopes = task->auxiliary ? factor_slopes(task) : NULL;
    builder->by_output = model_blocks_by_output(task->grid->model);
    threads_each(task->context->threads, builder->grouping->groups.count, fill_table, builder);
    return builder->failed ? explain_failure(builder) : NULL;
}

const char *tables_build(struct column_table *tables, struct grouping *grouping)
{
    const struct context *context = grouping->task->context;
    size_t count = grouping->groups.count;
    struct builder *builder = NEW(struct builder, 1);
    *builder = (struct builder){
        tables,
        grouping,
        context,
        MIN(context->tuning->price_group_entries, context->tuning->price_entries / MAX(count, 1)),
        NEW(struct pieces, count),
        NEW(double, count)};
    const char *obstacle = run_builder(builder);
    for (size_t g = 0; g < count; g++)
        pieces_free(&builder->pieces[g]);
    for (size_t thread = 0; thread < MOST_THREADS; thread++)
        piece_values_free(&builder->values[thread]);
    lists_free(&builder->by_output);
    void *arrays[] = {builder->pieces, builder->room, builder->read, builder->slopes, builder};
    for (size_t i = 0; i < COUNT_OF(arrays); i++)
        free(arrays[i]);
    return obstacle;
}
