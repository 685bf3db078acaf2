#include "presolve/reduction.h"

#include "model/copy.h"

/* A variable that terms read cannot be missing, and must not become so when those terms go. */
static struct model *start_copy(struct presolver *presolver, const struct model *source)
{
    struct model *copy = model_copy(source);
    bool *algebraic = NEW(bool, copy->variables.count);
    model_mark_algebraic(presolver->model, algebraic);
    for (size_t v = 0; v < copy->variables.count; v++) {
        struct variable *variable = &copy->variables.items[v];
        variable->missing = variable->missing && presolver->options.allow_missing && !algebraic[v];
        variable->lower_assumed = false;
    }
    free(algebraic);
    copy->presolved = true;
    presolver->model = presolver->copy = copy;
    return copy;
}

struct model *presolver_edit(struct presolver *presolver)
{
    return presolver->copy ? presolver->copy : start_copy(presolver, presolver->model);
}

struct model *presolver_edit_without_blocks(struct presolver *presolver)
{
    struct model head = *presolver->model;
    head.blocks.count = 0;
    return presolver->copy ? presolver->copy : start_copy(presolver, &head);
}

const struct uses *presolver_uses(struct presolver *presolver)
{
    if (!presolver->uses.variables)
        uses_find(&presolver->uses, presolver->model);
    return &presolver->uses;
}

bool presolver_may_miss(struct presolver *presolver, uint32_t variable)
{
    return presolver->options.allow_missing && presolver->model->variables.items[variable].missing &&
           !presolver_uses(presolver)->variables[variable].terms;
}

bool presolver_is_bare(const struct presolver *presolver)
{
    const struct model *model = presolver->model;
    return !presolver->options.for_filter && !presolver->copy && !model->constraints.count &&
           model->objective.factors.count <= 1 && model->outputs.count == 1 &&
           !model->outputs.items->terms.terms.count && model_leaves(model) == LEAVES_CONSTANT;
}
