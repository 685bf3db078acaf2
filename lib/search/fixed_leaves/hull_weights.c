#include "search/fixed_leaves/hull_weights.h"

static bool is_weight(const struct program *program, const struct grid *grid, struct entry entry)
{
    const struct variable *variable = &grid->model->variables.items[entry.index];
    return entry.value == 1 && variable->kind == VARIABLE_REAL && variable->lower == 0 &&
           grid->axes[entry.index].cells == 1 &&
           entries_find(&program->objective.variables, entry.index) == 0;
}

static bool is_group(const struct program *program, const struct grid *grid, const struct row *row,
                     const bool *taken)
{
    if (row->lower != 1 || row->upper != 1 || row->form.sums.count)
        return false;
    EACH (entry, row->form.variables)
        if (taken[entry->index] || !is_weight(program, grid, *entry))
            return false;
    return true;
}

index_list hull_weights_find(const struct program *program, const struct grid *grid, size_t fewest,
                             bool *weights)
{
    index_list groups = {0};
    for (uint32_t i = 0; i < program->rows.count; i++) {
        const struct row *row = &program->rows.items[i];
        if (row->form.variables.count < fewest || !is_group(program, grid, row, weights))
            continue;
        PUSH(groups, i);
        EACH (entry, row->form.variables)
            weights[entry->index] = true;
    }
    return groups;
}

static bool reads_any(const entry_list *entries, const bool *weights)
{
    EACH (entry, *entries)
        if (weights[entry->index])
            return true;
    return false;
}

struct lp_pool hull_weights_pool(const struct program *program, struct indices groups, struct indices rows)
{
    size_t count = program->model->variables.count;
    struct lp_pool pool = {count, NEW(double, count)};
    bool *weights = NEW(bool, count), *grouping = NEW(bool, program->rows.count);
    EACH (group, groups) {
        grouping[*group] = true;
        EACH (entry, program->rows.items[*group].form.variables) {
            weights[entry->index] = true;
            pool.uppers[entry->index] = program->model->variables.items[entry->index].upper;
        }
    }
    for (uint32_t i = 0; i < rows.count; i++) {
        const entry_list *entries = &program->rows.items[rows.items[i]].form.variables;
        if (reads_any(entries, weights))
            PUSH(pool.rows, (struct pool_row){i, entries, grouping[rows.items[i]]});
    }
    free(weights);
    free(grouping);
    return pool;
}
