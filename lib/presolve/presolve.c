#include "presolve/presolve.h"

#include "model/copy.h"
#include "model/text/mop.h"
#include "presolve/binary_products.h"
#include "presolve/exact_distances.h"

struct reduction {
    bool (*applies)(const struct model *model);
    void (*apply)(struct model *model);
};

/* In the order in which they run. */
static const struct reduction REDUCTIONS[] = {
    {model_has_only_binary_products, model_lift_products},
};

static void reduce(struct presolve *presolve, const struct reduction *reduction)
{
    if (!reduction->applies(presolve->reduced))
        return;
    if (!presolve->reduced_copy)
        presolve->reduced = presolve->reduced_copy = model_copy(presolve->original);
    reduction->apply(presolve->reduced_copy);
}

bool presolve_run(struct presolve *presolve, const struct model *model, bool exact, struct error *error)
{
    if (!exact && model_needs_exact_distances(model)) {
        model = presolve->exact_copy = model_copy(model);
        if (!model_make_distances_exact(presolve->exact_copy, error))
            return false;
    }
    presolve->original = presolve->reduced = model;
    for (size_t i = 0; i < COUNT_OF(REDUCTIONS); i++)
        reduce(presolve, &REDUCTIONS[i]);
    return true;
}

void presolve_free(struct presolve *presolve)
{
    model_free(presolve->exact_copy);
    model_free(presolve->reduced_copy);
}

struct model *model_read_lifted(const char *path, const struct context *context, struct error *error)
{
    struct model *model = model_read(path, context, error);
    if (model)
        model_lift_products(model);
    return model;
}

struct model *model_read_to_optimize(const char *path, const struct context *context, struct error *error)
{
    struct model *model = model_read_lifted(path, context, error);
    if (model && model_make_distances_exact(model, error))
        return model;
    model_free(model);
    return NULL;
}
