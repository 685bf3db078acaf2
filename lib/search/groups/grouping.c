#include "search/groups/grouping.h"

#include <math.h>
#include <stdlib.h>

#include "base/tolerance.h"
#include "base/union_find.h"
#include "model/cells/grid.h"
#include "model/evaluate.h"
#include "model/linear/block_usage.h"
#include "model/linear/program.h"
#include "model/linear/propagate_products.h"
#include "search/groups/dual_bounds.h"
#include "search/groups/factor_uses.h"

/* A forest of disjoint sets of variables, and what hangs on them. */
struct joining {
    struct grouping *grouping;
    uint32_t *parents;
    bool *tested;
    VECTOR(struct unit) units;
    index_list anchors;     /* by unit: one of its variables */
    struct lists by_output; /* the units of each output */
};

enum { BOUND_ROUNDS = 2 };

/* Rows that read forests bound their variables too. A conflict is left for the search to find. */
static struct interval *find_bounds(const struct task *task)
{
    const struct program *program = task->program;
    if (task->bounds)
        return memory_copy(task->bounds, task->grid->count, sizeof *task->bounds);
    struct interval *bounds = program_implied_bounds(program, PROPAGATION_SLACK);
    struct interval *tighter = memory_copy(bounds, task->grid->count, sizeof *bounds);
    struct interval *sums = model_sum_ranges(program->model, bounds);
    bool conflict = false;
    for (size_t step = 0; step < BOUND_ROUNDS * program->rows.count && !conflict; step++) {
        const struct row *row = &program->rows.items[step % program->rows.count];
        conflict = propagate_form(program->model, &row->form, row_outer_limits(row), sums, tighter) ==
                   PROPAGATION_CONFLICT;
    }
    free(sums);
    free(conflict ? tighter : bounds);
    return conflict ? bounds : tighter;
}

/* Joins a variable to the anchor's set, and returns an anchor for both. */
static uint32_t join(struct joining *joining, uint32_t anchor, uint32_t variable)
{
    if (anchor != NONE)
        union_find_join(joining->parents, variable, anchor);
    return anchor == NONE ? variable : anchor;
}

static uint32_t join_tested(struct joining *joining, uint32_t anchor, uint32_t variable)
{
    if (joining->grouping->task->grid->axes[variable].cells < 2)
        return anchor;
    joining->tested[variable] = true;
    return join(joining, anchor, variable);
}

/* Returns one of the unit's variables, or NONE if it is constant. */
static uint32_t join_unit(struct joining *joining, const struct block *block, uint32_t face)
{
    uint32_t anchor = NONE;
    if (face == NONE) {
        EACH_CONDITION (condition, block)
            anchor = join_tested(joining, anchor, condition->variable);
    } else {
        for (uint32_t i = block_face_start(block, face); i < block->face_ends.items[face]; i++)
            anchor = join_tested(joining, anchor, block->conditions.items[i].variable);
    }
    EACH (target, block->targets)
        if (target->kind == SYMBOL_VARIABLE)
            anchor = join_tested(joining, anchor, target->index);
    return anchor;
}

static void add_constant(struct grouping *grouping, const struct block *block, uint32_t face)
{
    if (face != NONE && !block_face_holds(block, face, grouping->sample))
        return;
    const double *values = block_values(block, face == NONE ? block_locate(block, grouping->sample) : face);
    for (size_t k = 0; k < block->targets.count; k++)
        if (block->targets.items[k].kind == SYMBOL_OUTPUT)
            grouping->constants[block->targets.items[k].index] += values[k];
}

static void add_sizes(struct grouping *grouping, const struct block *block)
{
    for (size_t k = 0; k < block->targets.count; k++) {
        double size = 0;
        for (size_t face = 0; face < block->face_count; face++) {
            double value = fabs(block_values(block, face)[k]);
            size = block->kind == BLOCK_FACES ? size + value : MAX(size, value);
        }
        if (block->targets.items[k].kind == SYMBOL_OUTPUT)
            grouping->sizes[block->targets.items[k].index] += size;
    }
}

static void join_block(struct joining *joining, uint32_t b)
{
    const struct block *block = &joining->grouping->task->grid->model->blocks.items[b];
    add_sizes(joining->grouping, block);
    for (uint32_t i = 0; i < (block->kind == BLOCK_FACES ? block->face_count : 1); i++) {
        uint32_t face = block->kind == BLOCK_FACES ? i : NONE, anchor = join_unit(joining, block, face);
        if (anchor == NONE) {
            add_constant(joining->grouping, block, face);
            continue;
        }
        PUSH(joining->units, (struct unit){b, face});
        PUSH(joining->anchors, anchor);
    }
}

/* Lists the outputs of each unit, and turns that round. */
static void list_units_by_output(struct joining *joining)
{
    const struct model *model = joining->grouping->task->grid->model;
    struct lists outputs = {0};
    EACH (unit, joining->units) {
        EACH (target, model->blocks.items[unit->block].targets)
            if (target->kind == SYMBOL_OUTPUT)
                PUSH(outputs.members, target->index);
        lists_end(&outputs);
    }
    joining->by_output = lists_transpose(&outputs, model->outputs.count);
    lists_free(&outputs);
}

static void join_blocks(struct joining *joining)
{
    const struct program *program = joining->grouping->task->program;
    bool *read = program_read_blocks(program, true);
    for (uint32_t b = 0; b < program->model->blocks.count; b++)
        if (read[b] || block_sets_variable(&program->model->blocks.items[b]))
            join_block(joining, b);
    free(read);
    list_units_by_output(joining);
    for (size_t v = 0; v < program->model->variables.count; v++)
        if (joining->tested[v] && joining->grouping->uses[v] == USE_FREE)
            joining->grouping->uses[v] = USE_BOXED;
}

static uint32_t anchor_of(const struct joining *joining, uint32_t unit)
{
    assert(unit < joining->anchors.count);
    return joining->anchors.items[unit];
}

/* A fixed variable is a constant, which may serve many groups. */
static void join_argument(struct joining *joining, uint32_t computed, uint32_t argument)
{
    if (joining->grouping->uses[argument] != USE_FREE)
        join(joining, computed, argument);
}

static void join_computed(struct joining *joining, uint32_t v)
{
    const struct task *task = joining->grouping->task;
    const struct auxiliary_role *role = &task->auxiliary->roles.items[v];
    EACH (power, auxiliary_powers(task->auxiliary, v))
        join_argument(joining, v, power->variable);
    if (role->margin != NONE)
        join_argument(joining, v, role->margin);
    if (role->tie == NONE)
        return;
    joining->grouping->local[role->tie] = true;
    EACH (entry, task->program->rows.items[role->tie].form.variables)
        join_argument(joining, v, entry->index);
    EACH (sum, task->program->rows.items[role->tie].form.sums)
        EACH (unit, lists_at(&joining->by_output, sum->index))
            join(joining, v, anchor_of(joining, *unit));
}

static void deal_variables(struct joining *joining)
{
    struct grouping *grouping = joining->grouping;
    size_t count = grouping->task->grid->count;
    for (size_t v = 0; v < count; v++)
        grouping->group_of[v] = NONE;
    for (uint32_t v = 0; v < count; v++) {
        if (grouping->uses[v] == USE_FREE)
            continue;
        uint32_t *g = &grouping->group_of[union_find_root(joining->parents, v)];
        if (*g == NONE) {
            *g = (uint32_t)grouping->groups.count;
            PUSH(grouping->groups, (struct group){0});
        }
        grouping->group_of[v] = *g;
        PUSH(grouping->groups.items[*g].variables, v);
        if (joining->tested[v])
            PUSH(grouping->groups.items[*g].tested, v);
    }
}

static void deal_output(struct joining *joining, uint32_t k)
{
    struct grouping *grouping = joining->grouping;
    grouping->homes[k] = NONE;
    EACH (unit, lists_at(&joining->by_output, k)) {
        uint32_t g = grouping->group_of[anchor_of(joining, *unit)];
        index_list *outputs = &grouping->groups.items[g].outputs;
        if (!outputs->count || LAST(*outputs) != k)
            PUSH(*outputs, k);
        grouping->homes[k] = grouping->homes[k] == NONE || grouping->homes[k] == g ? g : SEVERAL_GROUPS;
    }
}

static void find_groups(struct grouping *grouping)
{
    const struct grid *grid = grouping->task->grid;
    struct joining joining = {grouping, union_find_new(grid->count), NEW(bool, grid->count)};
    join_blocks(&joining);
    for (uint32_t v = 0; v < grid->count; v++)
        if (grouping->uses[v] == USE_COMPUTED)
            join_computed(&joining, v);
    deal_variables(&joining);
    for (size_t u = 0; u < joining.units.count; u++)
        PUSH(grouping->groups.items[grouping->group_of[anchor_of(&joining, (uint32_t)u)]].units,
             joining.units.items[u]);
    for (uint32_t k = 0; k < grid->model->outputs.count; k++)
        deal_output(&joining, k);
    free(joining.parents);
    free(joining.tested);
    free(joining.units.items);
    free(joining.anchors.items);
    lists_free(&joining.by_output);
}

bool grouping_build(struct grouping *grouping, const struct task *task)
{
    size_t count = task->grid->count, outputs = task->grid->model->outputs.count;
    *grouping = (struct grouping){task,
                                  .bounds = find_bounds(task),
                                  NEW(double, count),
                                  NEW(uint8_t, count),
                                  NEW(bool, count),
                                  NEW(uint32_t, count),
                                  NEW(double, outputs),
                                  NEW(double, outputs),
                                  NEW(uint32_t, outputs),
                                  NEW(bool, task->program->rows.count)};
    for (uint32_t v = 0; v < count; v++) {
        const struct variable *variable = &task->grid->model->variables.items[v];
        grouping->sample[v] = grid_sample(task->grid, v, 0);
        grouping->settled[v] = variable->kind != VARIABLE_CATEGORY && variable->lower == variable->upper;
    }
    grouping->dominated = dual_bounds_close(task, grouping->bounds);
    if (task->auxiliary && !factor_uses_choose(task, grouping->uses, grouping->settled))
        return false;
    find_groups(grouping);
    return true;
}

void grouping_free(struct grouping *grouping)
{
    EACH (group, grouping->groups) {
        void *lists[] = {group->units.items, group->variables.items, group->tested.items,
                         group->outputs.items, group->rows.items};
        for (size_t i = 0; i < COUNT_OF(lists); i++)
            free(lists[i]);
    }
    void *arrays[] = {grouping->groups.items, grouping->bounds,   grouping->sample,    grouping->uses,
                      grouping->settled,      grouping->group_of, grouping->constants, grouping->sizes,
                      grouping->homes,        grouping->local};
    for (size_t i = 0; i < COUNT_OF(arrays); i++)
        free(arrays[i]);
}

struct run grouping_run(const struct grouping *grouping, uint32_t variable)
{
    const struct grid *grid = grouping->task->grid;
    const struct axis *axis = &grid->axes[variable];
    if (!axis->cuts.count || axis->missing_cell != NONE)
        return (struct run){0, axis->cells - 1};
    return (struct run){grid_locate(grid, variable, grouping->bounds[variable].lower),
                        grid_locate(grid, variable, grouping->bounds[variable].upper)};
}

uint32_t group_place(const index_list *list, uint32_t member)
{
    size_t low = 0, high = list->count;
    while (low < high) {
        size_t middle = low + (high - low) / 2;
        if (list->items[middle] < member)
            low = middle + 1;
        else
            high = middle;
    }
    return low < list->count && list->items[low] == member ? (uint32_t)low : NONE;
}
