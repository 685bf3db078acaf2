#include "search/groups/column_table.h"

#include <stdlib.h>

#include "model/cells/cell_range.h"
#include "model/cells/grid.h"

static void add_coordinate(struct column_table *table, const struct grouping *grouping, uint32_t v, bool read)
{
    enum variable_use use = grouping->uses[v];
    bool boxed = use == USE_BOXED && read, by_value = boxed || use == USE_ENDS || use == USE_WHOLE;
    bool whole = !by_value || grouping->task->grid->model->variables.items[v].kind == VARIABLE_INTEGER;
    PUSH(table->coordinates,
         (struct coordinate){v, by_value, whole, boxed ? (uint32_t)table->features.count : NONE});
    if (boxed)
        PUSH(table->features, (struct feature){{SYMBOL_VARIABLE, v}, (uint32_t)table->stride, true});
    table->stride += 2;
}

void column_table_init(struct column_table *table, const struct grouping *grouping, const struct group *group,
                       const bool *read)
{
    *table = (struct column_table){0};
    EACH (v, group->variables) {
        enum variable_use use = grouping->uses[*v];
        table->has_vertices = table->has_vertices || use == USE_VERTEX;
        if (use == USE_ENDS || use == USE_WHOLE || group_place(&group->tested, *v) != NONE)
            add_coordinate(table, grouping, *v, read[*v]);
    }
    EACH (v, group->variables)
        if (read[*v] && grouping->uses[*v] != USE_BOXED)
            PUSH(table->features, (struct feature){{SYMBOL_VARIABLE, *v}, (uint32_t)table->stride++});
    EACH (k, group->outputs)
        if (read[grouping->task->grid->count + *k])
            PUSH(table->features, (struct feature){{SYMBOL_OUTPUT, *k}, (uint32_t)table->stride++});
    RESERVE(table->entries, 1);
}

void column_table_free(struct column_table *table)
{
    free(table->coordinates.items);
    free(table->features.items);
    free(table->entries.items);
}

struct interval coordinate_side(const struct grouping *grouping, struct coordinate coordinate, struct run run)
{
    if (!coordinate.by_value)
        return (struct interval){run.first, run.last};
    return interval_meet(cell_range(grouping->task->grid, coordinate.variable, run),
                         grouping->bounds[coordinate.variable]);
}

struct run coordinate_run(const struct grid *grid, struct coordinate coordinate, struct interval side)
{
    if (!coordinate.by_value)
        return (struct run){(uint32_t)side.lower, (uint32_t)side.upper};
    return (struct run){grid_locate(grid, coordinate.variable, side.lower),
                        grid_locate(grid, coordinate.variable, side.upper)};
}

void column_table_append(const struct column_table *table, number_list *entries, const struct group *group,
                         const struct interval *sides, const double *sums, const double *point)
{
    for (size_t c = 0; c < table->coordinates.count; c++) {
        PUSH(*entries, -sides[c].lower);
        PUSH(*entries, sides[c].upper);
    }
    EACH (feature, table->features)
        if (!feature->boxed)
            PUSH(*entries, feature->symbol.kind == SYMBOL_OUTPUT
                               ? sums[group_place(&group->outputs, feature->symbol.index)]
                               : point[feature->symbol.index]);
}
