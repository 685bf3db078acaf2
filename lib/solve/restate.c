#include "solve/restate.h"

#include "model/evaluate.h"
#include "model/feasibility.h"
#include "model/postsolve.h"
#include "presolve/dummies.h"

/* Rules may have taken labels away, so a category goes by its label. */
static double translate(const struct variable *from, const struct variable *to, double value)
{
    if (from->kind != VARIABLE_CATEGORY || !(value >= 0))
        return value;
    uint32_t label = hash_string_find(&to->label_index, from->labels.items[(size_t)value]);
    return label == NONE ? OTHER_CATEGORY : (double)label;
}

void restate_answer(struct answer *answer, const struct grid *from, const struct model *reduced,
                    const struct grid *to)
{
    struct answer old = *answer;
    model_postsolve(reduced, old.point);
    answer->point = NEW(double, to->count);
    for (size_t v = 0; v < to->count; v++)
        answer->point[v] =
            translate(&reduced->variables.items[v], &to->model->variables.items[v], old.point[v]);
    answer_free(from, &old);
    answer->tied = NEW(bool, to->count);
    struct program program;
    answer_mark_tied(program_build(&program, to->model, &(struct error){0}) ? &program : NULL, to->model,
                     answer->tied);
    program_free(&program);
    postsolve_mark(to->model, answer->tied);
    answer_find_ranges(answer, to);
}

/* Whether the searched model has as good a point, but for the tolerance of the rows that it has lost. */
static bool is_kept(const struct presolve *presolve, double *own, double *searched)
{
    const struct model *model = presolve->searched;
    double before = model_evaluate(presolve->original, own, NULL),
           after = model_evaluate(model, searched, NULL);
    double size = fmax(model_objective_size(presolve->original, own), model_objective_size(model, searched));
    for (size_t v = 0; v < model->variables.count; v++)
        if (!variable_admits(&model->variables.items[v], searched[v]))
            return false;
    return (model->maximize ? before - after : after - before) <= LEAST_GAP * size &&
           model_broken_constraint(model, searched, LEAST_GAP, LEAST_GAP) == NONE;
}

/* A row may be met within its tolerance, and the bound that it became only exactly. */
static double nearest_within(const struct variable *variable, double value)
{
    double within = interval_clamp(variable_bounds(variable), value);
    return variable->kind == VARIABLE_REAL && fabs(within - value) <= LEAST_GAP * fabs(value) ? within
                                                                                              : value;
}

bool restate_is_choosable(const struct presolve *presolve, double *point)
{
    const struct model *model = presolve->original;
    for (size_t v = 0; v < model->variables.count; v++)
        if (isnan(point[v])
                ? !presolve->allow_missing
                : point[v] == OTHER_CATEGORY && model->variables.items[v].kind == VARIABLE_CATEGORY)
            return false;
    return model_admits(model, point);
}

static double *searched_point(const struct presolve *presolve, const double *point)
{
    const struct model *original = presolve->original, *model = presolve->searched;
    double *searched = NEW(double, model->variables.count);
    for (uint32_t v = 0; v < original->variables.count; v++)
        searched[v] =
            nearest_within(&model->variables.items[v],
                           translate(&original->variables.items[v], &model->variables.items[v], point[v]));
    EACH (v, presolve->dominated)
        searched[*v] = model->variables.items[*v].lower;
    for (uint32_t v = (uint32_t)original->variables.count; v < model->variables.count; v++)
        searched[v] = dummies_category_at(model, v, searched);
    return searched;
}

bool restate_as_searched(const struct presolve *presolve, double **point)
{
    double *searched = searched_point(presolve, *point);
    bool kept = is_kept(presolve, *point, searched);
    free(*point);
    *point = searched;
    return kept;
}

double restate_objective_size(const struct presolve *presolve, double *point)
{
    double *searched = searched_point(presolve, point);
    double size = fmax(model_objective_size(presolve->original, point),
                       model_objective_size(presolve->searched, searched));
    free(searched);
    return size;
}
