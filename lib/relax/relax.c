#include "relax/relax.h"

#include "model/copy.h"
#include "relax/link_monomials.h"
#include "relax/relax_leaves.h"

struct relax_method relax_default_method(void)
{
    return (struct relax_method){RELAX_IPPR1, LINKING_AGGREGATED, .tangents = 8, .zoom = 4};
}

/* The relaxation holds within the implied bounds, so it states them. */
static void state_bounds(struct model *model, const struct breakpoints *breakpoints)
{
    bool *bounded = NEW(bool, breakpoints->count);
    auxiliary_mark_factors(breakpoints->auxiliary, LEAVES_LINEAR, bounded);
    for (uint32_t v = 0; v < breakpoints->count; v++) {
        struct variable *variable = &model->variables.items[v];
        if (!bounded[v] && !auxiliary_is_product(breakpoints->auxiliary, v))
            continue;
        variable->lower_assumed = false;
        variable_narrow(variable, breakpoints->bounds[v].lower, breakpoints->bounds[v].upper);
    }
    free(bounded);
}

struct model *relax_build(const struct breakpoints *breakpoints, const struct relax_method *method,
                          const struct context *context, struct error *error)
{
    struct relax_builder builder = {model_copy(breakpoints->auxiliary->model), breakpoints, method, context,
                                    NEW(struct discretization, breakpoints->count)};
    for (size_t v = 0; v < breakpoints->count; v++)
        builder.discretizations[v] = (struct discretization){(uint32_t)breakpoints->points[v].count + 1,
                                                             &breakpoints->points[v], breakpoints->bounds[v]};
    state_bounds(builder.model, breakpoints);
    if (!relax_leaves(&builder, error) || !link_monomials(&builder, error)) {
        model_free(builder.model);
        builder.model = NULL;
    }
    for (size_t v = 0; v < breakpoints->count; v++)
        free(builder.discretizations[v].incremental);
    free(builder.discretizations);
    return builder.model;
}
