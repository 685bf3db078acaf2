#include "search/groups/local_rows.h"

#include <math.h>
#include <stdlib.h>

#include "base/heap.h"
#include "model/cells/grid.h"
#include "model/linear/program.h"
#include "search/groups/vertices.h"

/* What a group has taken on. */
struct load {
    size_t dimensions, half_spaces;
};

struct absorber {
    struct grouping *grouping;
    const double *room;
    struct load *loads;
};

static uint32_t merge_homes(uint32_t a, uint32_t b)
{
    return a == NONE || a == b ? b : b == NONE ? a : SEVERAL_GROUPS;
}

static uint32_t home_of(const struct grouping *grouping, const struct form *form)
{
    uint32_t home = NONE;
    EACH (sum, form->sums)
        home = merge_homes(home, grouping->homes[sum->index]);
    EACH (entry, form->variables)
        home = merge_homes(home, grouping->group_of[entry->index]);
    return home;
}

static bool becomes_vertex(const struct grouping *grouping, uint32_t v)
{
    return !grouping->settled[v] && (grouping->uses[v] == USE_FREE || grouping->uses[v] == USE_BOXED);
}

/* Vertices need not be whole, and an unbounded polyhedron is not their hull. */
static bool add_load(const struct grouping *grouping, const struct form *form, struct load *load)
{
    bool varies = false;
    EACH (entry, form->variables) {
        varies = varies || !grouping->settled[entry->index];
        if (!becomes_vertex(grouping, entry->index))
            continue;
        if (grouping->task->grid->model->variables.items[entry->index].kind != VARIABLE_REAL ||
            !isfinite(interval_width(grouping->bounds[entry->index])))
            return false;
        load->dimensions++;
    }
    load->half_spaces += varies ? 2 : 0;
    return true;
}

static bool absorb(struct absorber *absorber, uint32_t r)
{
    struct grouping *grouping = absorber->grouping;
    const struct form *form = &grouping->task->program->rows.items[r].form;
    uint32_t g = grouping->local[r] ? NONE : home_of(grouping, form);
    if (g >= SEVERAL_GROUPS)
        return false;
    struct load load = absorber->loads[g];
    if (!add_load(grouping, form, &load) || load.half_spaces > MOST_HALF_SPACES ||
        load.dimensions >
            MIN(grouping->task->context->tuning->price_vertex_variables, MOST_VERTEX_DIMENSIONS) ||
        ldexp(1, (int)load.dimensions) > absorber->room[g])
        return false;
    absorber->loads[g] = load;
    EACH (entry, form->variables) {
        if (!becomes_vertex(grouping, entry->index))
            continue;
        grouping->uses[entry->index] = USE_VERTEX;
        grouping->group_of[entry->index] = g;
        PUSH(grouping->groups.items[g].variables, entry->index);
    }
    PUSH(grouping->groups.items[g].rows, r);
    return grouping->local[r] = true;
}

/* A row may become local through a variable that a later one brings in. */
enum { MOST_PASSES = 4 };

/* Short rows go first, so that a variable goes with its own group's row and not with a total over all. */
void local_rows_absorb(struct grouping *grouping, const double *room)
{
    struct absorber absorber = {grouping, room, NEW(struct load, grouping->groups.count)};
    for (size_t v = 0; v < grouping->task->grid->count; v++)
        if (grouping->uses[v] == USE_VERTEX)
            absorber.loads[grouping->group_of[v]].dimensions++;
    binary_heap order = {0};
    EACH (row, grouping->task->program->rows)
        PUSH(order, (struct heap_item){(double)(row->form.sums.count + row->form.variables.count),
                                       (uint32_t)order.count});
    SORT(order, heap_item_compare);
    for (int pass = 0, changed = 1; changed && pass < MOST_PASSES; pass++) {
        changed = 0;
        EACH (item, order)
            changed |= absorb(&absorber, item->first);
    }
    EACH (group, grouping->groups) {
        indices_sort(&group->variables);
        indices_sort(&group->rows);
    }
    free(order.items);
    free(absorber.loads);
}
