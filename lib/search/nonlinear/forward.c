#include "search/nonlinear/forward.h"

static double terms_value(const struct form *form, const double *point)
{
    double sum = 0;
    EACH (term, form->variables)
        sum += term->value * point[term->index];
    return sum;
}

static double value_of(const struct nonlinear *nonlinear, uint32_t v, const double *trees, double *point)
{
    const struct auxiliary_model *auxiliary = nonlinear->task.auxiliary;
    const struct link_difference *difference = nonlinear_difference(nonlinear, v);
    if (difference)
        return point[difference->links[0]] - point[difference->links[1]];
    if (nonlinear->ties[v] != NONE) {
        const struct row *tie = &nonlinear->program.rows.items[nonlinear->ties[v]];
        point[v] = 0;
        return tie->upper - trees[nonlinear->ties[v]] - terms_value(&tie->form, point);
    }
    const struct auxiliary_role *role = &auxiliary->roles.items[v];
    return role->margin != NONE ? link_apply(role->link, point[role->margin])
                                : powers_value(auxiliary_powers(auxiliary, v), point);
}

double forward_score(const struct nonlinear *nonlinear, const double *trees, double *point)
{
    for (size_t i = nonlinear->order.count; i-- > 0;)
        point[nonlinear->order.items[i]] = value_of(nonlinear, nonlinear->order.items[i], trees, point);
    return nonlinear->task.sign * terms_value(&nonlinear->program.objective, point);
}
