#include "model/postsolve.h"

#include "model/evaluate.h"

static double restored_value(const struct model *model, const struct restoration *step, const double *point,
                             const double *outputs)
{
    const struct variable *variable = &model->variables.items[step->variable];
    double value = step->category == NONE ? polynomial_value(&step->value, point, outputs)
                                          : point[step->category] == step->label;
    value = variable->kind == VARIABLE_INTEGER ? round(value) : value;
    return fmin(fmax(value, variable_least(variable)), variable_greatest(variable));
}

void model_postsolve(const struct model *model, double *point)
{
    if (!model->postsolve.count)
        return;
    double *outputs = NEW(double, model->outputs.count);
    model_evaluate(model, point, outputs);
    for (size_t i = model->postsolve.count; i-- > 0;) {
        const struct restoration *step = &model->postsolve.items[i];
        point[step->variable] = restored_value(model, step, point, outputs);
    }
    free(outputs);
}

void postsolve_mark(const struct model *model, bool *marked)
{
    EACH (step, model->postsolve) {
        marked[step->variable] = true;
        polynomial_mark_read(&step->value, marked);
    }
}

bool model_refuse_presolved(const struct model *model, const char *source, struct error *error)
{
    return !model->presolved ||
           fail_at(error, text_equal(source, "-") ? "standard input" : source, 0,
                   "the model is presolved, and keeps only its optimum; give the one that moppresolve read");
}
