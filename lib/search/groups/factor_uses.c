#include "search/groups/factor_uses.h"

#include <stdlib.h>

#include "model/cells/grid.h"
#include "model/linear/program.h"
#include "model/linear/propagate_products.h"
#include "search/fixed_leaves/leaf_problem.h"
#include "search/groups/grouping.h"

/* By variable: whether a row depends on it, or it has a power. The caller frees the result. */
static bool *find_restricted(const struct task *task)
{
    bool *restricted = NEW(bool, task->grid->count);
    EACH (row, task->program->rows)
        EACH (entry, row->form.variables)
            restricted[entry->index] = true;
    for (uint32_t v = 0; v < task->grid->count; v++)
        EACH (power, auxiliary_powers(task->auxiliary, v))
            restricted[power->variable] |= restricted[v] || power->exponent > 1;
    return restricted;
}

static enum variable_use use_of_factor(const struct task *task, uint32_t v, const bool *restricted)
{
    if (!restricted[v])
        return USE_ENDS;
    return task->grid->model->variables.items[v].kind == VARIABLE_INTEGER ? USE_WHOLE : USE_VERTEX;
}

static void choose_for_factors(const struct task *task, uint8_t *uses, bool *settled)
{
    bool *restricted = find_restricted(task);
    for (uint32_t v = 0; v < task->grid->count; v++)
        EACH (power, auxiliary_powers(task->auxiliary, v))
            if (power->variable != v && !settled[power->variable])
                uses[power->variable] = (uint8_t)use_of_factor(task, power->variable, restricted);
    for (size_t v = 0; v < task->grid->count; v++)
        settled[v] = settled[v] || uses[v] == USE_ENDS || uses[v] == USE_WHOLE;
    free(restricted);
}

bool factor_uses_choose(const struct task *task, uint8_t *uses, bool *settled)
{
    const struct auxiliary_model *auxiliary = task->auxiliary;
    leaf_problem_settle(auxiliary, task->program, settled);
    choose_for_factors(task, uses, settled);
    bool linear = leaf_problem_settle(auxiliary, task->program, settled);
    for (uint32_t v = (uint32_t)auxiliary->source->variables.count; v < task->grid->count; v++)
        if (settled[v] || auxiliary_is_product(auxiliary, v))
            uses[v] = USE_COMPUTED;
    return linear;
}

struct interval *factor_slopes(const struct task *task)
{
    struct interval *slopes = NEW(struct interval, task->grid->count);
    EACH (term, task->program->objective.variables) {
        struct powers powers = auxiliary_powers(task->auxiliary, term->index);
        EACH (power, powers)
            slopes[power->variable] = interval_add(slopes[power->variable], task->sign * term->value,
                                                   powers_range_without(powers, power, task->bounds));
    }
    return slopes;
}
