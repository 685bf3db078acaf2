#include "relax/relax.h"

#include "model/copy.h"
#include "relax/link_monomials.h"
#include "relax/relax_leaves.h"

struct relax_method relax_default_method(void)
{
    return (struct relax_method){RELAX_IPPR1, LINKING_AGGREGATED, .tangents = 8, .zoom = 4};
}

/* The relaxation holds within the implied bounds, so it states them. */
static void state_bounds(struct model *model, const struct breaks *breaks)
{
    bool *bounded = NEW(bool, breaks->count);
    auxiliary_mark_factors(breaks->auxiliary, LEAVES_LINEAR, bounded);
    for (uint32_t v = 0; v < breaks->count; v++) {
        struct variable *variable = &model->variables.items[v];
        if (!bounded[v] && !auxiliary_is_product(breaks->auxiliary, v))
            continue;
        variable->lower_assumed = false;
        variable_narrow(variable, breaks->bounds[v].lower, breaks->bounds[v].upper);
    }
    free(bounded);
}

struct model *relax_build(const struct breaks *breaks, const struct relax_method *method, struct error *error)
{
    struct loom loom = {model_copy(breaks->auxiliary->model), breaks, method,
                        NEW(struct ladder, breaks->count)};
    for (size_t v = 0; v < breaks->count; v++)
        loom.ladders[v] =
            (struct ladder){(uint32_t)breaks->points[v].count + 1, &breaks->points[v], breaks->bounds[v]};
    state_bounds(loom.model, breaks);
    if (!corners_replace_blocks(&loom, error) || !weave_products(&loom, error)) {
        model_free(loom.model);
        loom.model = NULL;
    }
    for (size_t v = 0; v < breaks->count; v++)
        free(loom.ladders[v].steps);
    free(loom.ladders);
    return loom.model;
}
