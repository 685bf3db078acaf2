#include "model/hidden_variables.h"

#include "model/evaluate.h"

/* A constraint that bounds one hidden variable from below. */
struct floor {
    const struct polynomial *body;
    uint32_t variable;
    double coefficient, limit;
};

static bool find_floor(const struct model *model, const struct constraint *constraint, struct floor *found)
{
    const struct polynomial *body = &constraint->body;
    size_t uses = 0;
    *found = (struct floor){body};
    EACH (term, body->terms) {
        for (uint32_t i = 0; i < term->factor_count; i++) {
            struct factor factor = body->factors.items[term->first_factor + i];
            if (factor.symbol.kind == SYMBOL_OUTPUT || !model->variables.items[factor.symbol.index].hidden)
                continue;
            uses++;
            found->variable = factor.symbol.index;
            found->coefficient = term->factor_count == 1 && factor.power == 1 ? term->coefficient : 0;
        }
    }
    found->limit = found->coefficient > 0 ? constraint->lower : constraint->upper;
    return uses == 1 && found->coefficient != 0;
}

/* The outputs that read a hidden variable are NaN here, so fmax passes over the constraints on them. */
static void settle(const struct model *model, const struct floor *floors, size_t count, double *point,
                   const double *outputs)
{
    for (const struct floor *at = floors; at < floors + count; at++) {
        double so_far = point[at->variable];
        point[at->variable] = 0;
        double rest = polynomial_value(at->body, point, outputs);
        point[at->variable] = fmax(so_far, (at->limit - rest) / at->coefficient);
    }
    EACH (variable, model->variables) {
        if (variable->hidden) {
            double least = fmax(*point, variable->lower);
            *point = isinf(least) ? (double)NAN : variable->kind == VARIABLE_INTEGER ? ceil(least) : least;
        }
        point++;
    }
}

void hidden_evaluate_many(const struct model *model, size_t count, double *points, double *outputs)
{
    size_t width = model->variables.count;
    bool any = false;
    for (size_t v = 0; v < width; v++)
        for (size_t i = 0; model->variables.items[v].hidden && i < count; i++, any = true)
            points[i * width + v] = NAN;
    model_evaluate_many(model, count, points, outputs);
    if (!any)
        return;

    VECTOR(struct floor) floors = {0};
    RESERVE(floors, model->constraints.count);
    EACH (constraint, model->constraints)
        floors.count += find_floor(model, constraint, &floors.items[floors.count]);
    for (size_t i = 0; i < count; i++)
        settle(model, floors.items, floors.count, points + i * width, outputs + i * model->outputs.count);
    free(floors.items);
    model_evaluate_many(model, count, points, outputs);
}
