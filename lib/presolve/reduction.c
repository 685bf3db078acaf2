#include "presolve/reduction.h"

#include "model/copy.h"

/* A variable that terms read cannot be missing, and must not become so when those terms go. */
static void narrow_flags(struct model *model, bool allow_missing)
{
    bool *algebraic = NEW(bool, model->variables.count);
    model_mark_algebraic(model, algebraic);
    for (size_t v = 0; v < model->variables.count; v++) {
        struct variable *variable = &model->variables.items[v];
        variable->missing = variable->missing && allow_missing && !algebraic[v];
        variable->lower_assumed = variable->other = false;
    }
    free(algebraic);
}

struct model *presolver_edit(struct presolver *presolver)
{
    if (!presolver->copy) {
        presolver->model = presolver->copy = model_copy(presolver->model);
        presolver->copy->presolved = true;
        narrow_flags(presolver->copy, presolver->options.allow_missing);
    }
    return presolver->copy;
}

void presolver_set_bounds(struct presolver *presolver, uint32_t variable, struct interval bounds)
{
    struct variable *own = &presolver_edit(presolver)->variables.items[variable];
    own->lower = bounds.lower;
    own->upper = bounds.upper;
}

size_t presolver_drop_rows(struct presolver *presolver, const bool *dropped)
{
    size_t count = presolver->model->constraints.count, kept = 0;
    if (!memchr(dropped, true, count))
        return 0;
    struct model *model = presolver_edit(presolver);
    for (size_t i = 0; i < count; i++) {
        struct constraint *row = &model->constraints.items[i];
        if (dropped[i]) {
            free(row->name);
            polynomial_free(&row->body);
        } else {
            model->constraints.items[kept++] = *row;
        }
    }
    model->constraints.count = kept;
    return count - kept;
}

void presolver_restore(struct presolver *presolver, uint32_t variable, const struct polynomial *value)
{
    struct model *model = presolver_edit(presolver);
    PUSH(model->postsolve, (struct restoration){variable, .category = NONE});
    polynomial_add(&LAST(model->postsolve).value, 1, value);
}

uint32_t presolver_add_output(struct presolver *presolver, const char *stem)
{
    struct model *model = presolver_edit(presolver);
    char *numbered = text_format("%s.%zu", stem, model->outputs.count + 1),
         *name = model_unused_name(model, numbered);
    model_add_output(model, name);
    free(name);
    free(numbered);
    return (uint32_t)model->outputs.count - 1;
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
