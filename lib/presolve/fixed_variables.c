#include "presolve/fixed_variables.h"

#include "presolve/replace.h"

/* NaN unless it is constant. In a row, the size of its leaves counts, unless they are exact. */
static double constant_value(const struct uses *uses, const struct model *model, uint32_t k)
{
    const struct output_sum *output = &model->outputs.items[k];
    const struct block_sum *sum = &uses->sums[k];
    if (output->terms.terms.count || sum->has_terms || sum->range.lower != sum->range.upper ||
        (uses->outputs[k].in_row && sum->blocks && !uses_is_exact_sum(uses, model, k)))
        return NAN;
    return link_apply(output->link, sum->range.lower / output->divisor + output->terms.constant);
}

size_t presolve_fold_fixed(struct presolver *presolver)
{
    const struct model *model = presolver->model;
    const struct uses *uses = presolver_uses(presolver);
    struct replacements replacements = replacements_new(model);
    for (uint32_t v = 0; v < model->variables.count; v++)
        if (uses->variables[v].terms && variable_is_fixed(&model->variables.items[v]))
            replacements_add(&replacements, (struct symbol){SYMBOL_VARIABLE, v},
                             (struct polynomial){variable_least(&model->variables.items[v])});
    for (uint32_t k = 0; k < model->outputs.count; k++)
        if (uses->outputs[k].terms && isfinite(constant_value(uses, model, k)))
            replacements_add(&replacements, (struct symbol){SYMBOL_OUTPUT, k},
                             (struct polynomial){constant_value(uses, model, k)});
    size_t count = replacements_apply(presolver, &replacements);
    replacements_free(&replacements);
    return count;
}

/* Not finite if there is none. A variable of the user's that costs nothing is left to get a short value. */
static double best_bound(const struct variable *variable, const struct symbol_use *use)
{
    if (!use->terms || use->tested || use->rigid || variable_is_fixed(variable) ||
        !(variable->hidden || use->in_objective))
        return NAN;
    struct interval bounds = variable_bounds(variable);
    return !use->locks[LOCK_DOWN] ? bounds.lower : !use->locks[LOCK_UP] ? bounds.upper : NAN;
}

size_t presolve_fix_dominated(struct presolver *presolver)
{
    const struct uses *uses = presolver_uses(presolver);
    size_t before = presolver->dominated.count;
    for (uint32_t v = 0; v < presolver->model->variables.count; v++) {
        double best = best_bound(&presolver->model->variables.items[v], &uses->variables[v]);
        if (isfinite(best)) {
            presolver_set_bounds(presolver, v, INTERVAL_OF(best));
            PUSH(presolver->dominated, v);
        }
    }
    return presolver->dominated.count - before;
}
