#include "presolve/presolve.h"

#include "base/tuning.h"
#include "model/cells/grid.h"
#include "model/copy.h"
#include "model/text/mop.h"
#include "presolve/add_copies.h"
#include "presolve/binary_products.h"
#include "presolve/defined_variables.h"
#include "presolve/dummies.h"
#include "presolve/equal_variables.h"
#include "presolve/exact_distances.h"
#include "presolve/fixed_variables.h"
#include "presolve/implied_bounds.h"
#include "presolve/merge_groups.h"
#include "presolve/prune_blocks.h"
#include "presolve/rules.h"
#include "presolve/singleton_rows.h"

struct reduction {
    const char *name;
    reduction_step *run;
    const char *counted; /* what its count is of */
    bool is_last;        /* it hides what the others look for, so it waits until they are done */
};

/* In the order in which they run. */
static const struct reduction REDUCTIONS[] = {
    {"singletons", presolve_singleton_rows, "rows on one variable, turned into bounds"},
    {"fixed", presolve_fold_fixed, "fixed variables and constant outputs, put into sums"},
    {"equal", presolve_equal_variables, "variables merged with equal ones"},
    {"rules", presolve_rules, "rules settled, and variables that rules narrow"},
    {"redundant", presolve_redundant_rows, "redundant and forcing rows"},
    {"unread", presolve_drop_unread, "outputs that nothing reads"},
    {"defined", presolve_defined_variables, "variables replaced by their definitions"},
    {"dominated", presolve_fix_dominated, "variables fixed at their better bounds"},
    {"bounds", presolve_propagate_bounds, "bounds that the rows tighten"},
    {"prune", presolve_prune, "splits, faces and constant blocks pruned"},
    {"distances", presolve_binary_distances, "distances on binaries, turned into blocks"},
    {"dummies", presolve_dummies, "rows of dummies, turned into categories"},
    {"copies", presolve_add_copies, "sums of copies made tree by tree"},
    {"groups", presolve_merge_groups, "groups of blocks, merged into partitions", true},
    {0},
};

uint32_t presolve_find_reduction(const char *name)
{
    for (uint32_t i = 0; REDUCTIONS[i].name; i++)
        if (text_equal(REDUCTIONS[i].name, name))
            return i;
    return NONE;
}

static bool run_reduction(struct presolver *presolver, uint32_t index, size_t *counts)
{
    bool skipped = presolver->options.skipped >> index & 1 || context_expired(presolver->context);
    size_t count = skipped ? 0 : REDUCTIONS[index].run(presolver);
    if (count)
        uses_free(&presolver->uses);
    counts[index] += count;
    return count;
}

/* Ends once each reduction has had a turn since the last change. */
static void reduce_in_rounds(struct presolver *presolver, size_t *counts)
{
    size_t idle = 0, total = COUNT_OF(REDUCTIONS) - 1;
    for (size_t round = 0; round < presolver->context->tuning->presolve_rounds && idle < total; round++)
        for (uint32_t i = 0; i < total && idle < total; i++)
            idle = !REDUCTIONS[i].is_last && run_reduction(presolver, i, counts) ? 0 : idle + 1;
}

static void reduce(struct presolver *presolver, size_t *counts)
{
    reduce_in_rounds(presolver, counts);
    for (uint32_t i = 0; REDUCTIONS[i].name; i++)
        if (REDUCTIONS[i].is_last && run_reduction(presolver, i, counts))
            reduce_in_rounds(presolver, counts);
    if (presolver->copy && presolver->options.for_filter)
        presolve_prune(presolver); /* a file can have no condition that nothing meets */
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

/* The postsolve may read products that the search does not. */
static void adopt(struct presolve *presolve, struct presolver *presolver)
{
    struct model *searched = presolver->options.for_filter ? NULL : model_copy_for_search(presolver->copy);
    presolve->reduced = keep_copy(presolve, presolver->copy);
    presolve->searched = searched = searched ? keep_copy(presolve, searched) : presolver->copy;
    presolve->dominated = presolver->dominated;
    presolve->allow_missing = presolver->options.allow_missing;
    if (!presolver->options.for_filter && model_has_only_binary_products(searched))
        model_lift_products(searched);
}

bool presolve_run(struct presolve *presolve, const struct model *model, struct presolve_options options,
                  const struct context *context, struct error *error)
{
    if (!state_model(presolve, model, options, error))
        return false;
    /* The faces of binary products tell points apart too. */
    struct presolver presolver = {options.several_points ? presolve->stated : presolve->original, options,
                                  context};
    if (context->tuning->presolve_rounds && !presolver_is_bare(&presolver) &&
        !has_empty_domain(presolver.model))
        reduce(&presolver, presolve->counts);
    uses_free(&presolver.uses);
    if (presolver.copy)
        adopt(presolve, &presolver);
    report(presolve, context);
    return true;
}

bool presolve_for_filter(struct presolve *presolve, const struct model *model, const struct context *context,
                         struct error *error)
{
    return model_check_bounds(model, error) &&
           presolve_run(presolve, model, (struct presolve_options){.allow_missing = true, .for_filter = true},
                        context, error);
}

struct sizes {
    size_t variables, constraints, blocks, faces;
};

static struct sizes measure(const struct model *model)
{
    struct sizes sizes = {0, model->constraints.count, model->blocks.count};
    bool *read = NEW(bool, model->variables.count);
    model_mark_algebraic(model, read);
    model_mark_tested(model, read);
    for (size_t v = 0; v < model->variables.count; v++)
        sizes.variables += read[v];
    EACH (block, model->blocks)
        sizes.faces += block->face_count;
    free(read);
    return sizes;
}

bool presolve_write(const struct presolve *presolve, const struct model *model, const char *path,
                    const struct context *context, struct error *error)
{
    if (!presolve_has_reduced(presolve)) {
        notice(context, NOTICE_DETAIL, "presolve: no reduction applies");
        return model_write(model, path, error);
    }
    struct sizes before = measure(model), after = measure(presolve->reduced);
    notice(
        context, NOTICE_DETAIL,
        "presolve: variables in use %zu -> %zu, constraints %zu -> %zu, blocks %zu -> %zu, faces %zu -> %zu",
        before.variables, after.variables, before.constraints, after.constraints, before.blocks, after.blocks,
        before.faces, after.faces);
    return model_write(presolve->reduced, path, error);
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
