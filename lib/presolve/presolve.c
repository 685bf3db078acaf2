#include "presolve/presolve.h"

#include "base/tuning.h"
#include "model/copy.h"
#include "model/text/mop.h"
#include "presolve/add_copies.h"
#include "presolve/binary_products.h"
#include "presolve/exact_distances.h"

struct reduction {
    const char *name;
    reduction_step *run;
    const char *counted; /* what its count is of */
};

/* In the order in which they run. */
static const struct reduction REDUCTIONS[] = {
    {"copies", presolve_add_copies, "sums of copies made tree by tree"},
    {0},
};

uint32_t presolve_find_reduction(const char *name)
{
    for (uint32_t i = 0; REDUCTIONS[i].name; i++)
        if (text_equal(REDUCTIONS[i].name, name))
            return i;
    return NONE;
}

static size_t run_reduction(struct presolver *presolver, uint32_t index)
{
    size_t count = presolver->options.skipped >> index & 1 ? 0 : REDUCTIONS[index].run(presolver);
    if (count)
        uses_free(&presolver->uses);
    return count;
}

/* Ends once each reduction has had a turn since the last change. */
static void reduce(struct presolver *presolver, size_t *counts)
{
    size_t idle = 0, total = COUNT_OF(REDUCTIONS) - 1;
    for (size_t round = 0; round < presolver->context->tuning->presolve_rounds; round++) {
        for (uint32_t i = 0; REDUCTIONS[i].name && idle != total; i++) {
            size_t count = run_reduction(presolver, i);
            counts[i] += count;
            idle = count ? 0 : idle + 1;
        }
    }
}

static void report(const struct presolve *presolve, const struct context *context)
{
    for (size_t i = 0; REDUCTIONS[i].name; i++)
        if (presolve->counts[i])
            notice(context, NOTICE_DETAIL, "presolve: %s: %zu", REDUCTIONS[i].counted, presolve->counts[i]);
}

static struct model *keep_copy(struct presolve *presolve, struct model *copy)
{
    PUSH(presolve->copies, copy);
    return copy;
}

static bool has_empty_domain(const struct model *model)
{
    EACH (variable, model->variables)
        if (variable->kind == VARIABLE_CATEGORY ? !variable->labels.count
                                                : variable_least(variable) > variable_greatest(variable))
            return true;
    return false;
}

static bool state_model(struct presolve *presolve, const struct model *model, struct presolve_options options,
                        struct error *error)
{
    if (!options.distances_are_exact && model_needs_exact_distances(model)) {
        model = keep_copy(presolve, model_copy(model));
        if (!model_make_distances_exact(LAST(presolve->copies), error))
            return false;
    }
    presolve->original = presolve->stated = model;
    if (!options.for_filter && model_has_only_binary_products(model)) {
        presolve->stated = keep_copy(presolve, model_copy(model));
        model_lift_products(LAST(presolve->copies));
    }
    presolve->reduced = presolve->searched = presolve->stated;
    return true;
}

static void adopt(struct presolve *presolve, struct presolver *presolver)
{
    presolve->reduced = presolve->searched = keep_copy(presolve, presolver->copy);
    presolve->dominated = presolver->dominated;
    if (!presolver->options.for_filter && model_has_only_binary_products(presolver->copy))
        model_lift_products(presolver->copy);
}

bool presolve_run(struct presolve *presolve, const struct model *model, struct presolve_options options,
                  const struct context *context, struct error *error)
{
    if (!state_model(presolve, model, options, error))
        return false;
    struct presolver presolver = {presolve->original, options, context};
    if (!has_empty_domain(presolver.model))
        reduce(&presolver, presolve->counts);
    uses_free(&presolver.uses);
    if (presolver.copy)
        adopt(presolve, &presolver);
    report(presolve, context);
    return true;
}

void presolve_free(struct presolve *presolve)
{
    EACH (copy, presolve->copies)
        model_free(*copy);
    free(presolve->copies.items);
    free(presolve->dominated.items);
    *presolve = (struct presolve){0};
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
