/* Plans the decomposition of each part of a model in up to three ways, and follows the smallest plan. */
#include "convex/convex.h"

#include "base/context.h"
#include "convex/block_writer.h"
#include "convex/face_budget.h"
#include "convex/graphviz.h"
#include "convex/hull_report.h"
#include "convex/merge_order.h"
#include "convex/tree_decomposition.h"
#include "convex/user_split.h"
#include "model/text/mop.h"

#define FIELD(name) offsetof(struct decompose_options, name)

enum { FORMAT_MOP, FORMAT_DOT };

static const char *const FORMATS[] = {"mop", "dot", NULL};

const struct option DECOMPOSE_OPTIONS[] = {
    {"max-faces", "N", OPTION_WHOLE, FIELD(most_faces), .value = 1,
     .help = "write at most N new faces (default 50000, and 20 for each old one)"},
    {"split", "NAME,...", OPTION_LIST, FIELD(splits), .help = "split just these variables from the others"},
    {"format", "FORMAT", OPTION_CHOICE, FIELD(format), .choices = FORMATS,
     .help = "mop (the default), or dot for a drawing"},
    {0},
};

/* Some merges, and then for the faces that are left a tree decomposition, if there is one. */
struct plan {
    index_list merges;
    struct tree_decomposition decomposition;
    bool exact;
    size_t faces; /* at most, if it is exact */
};

/* A tree decomposition that is this small for its faces leaves too little to gain by merging. */
enum { FEW_FACES_A_TERM = 8, FEW_TERMS = 1000 };

/*
 * The merges that lose nothing come first: they shrink long faces, which no narrow bag could hold. Then the
 * smaller of a tree decomposition and further merges wins.
 */
static void plan_with_merges(struct plan *plan, struct merge_order *order, const struct multilinear_set *set)
{
    struct faces rest = {0};
    merge_order_reduce(order);
    simplex_merger_list_rest(&order->merger, &rest);
    size_t reductions = order->merges.count, terms = rest.list.count;
    plan->decomposition = tree_decomposition_plan(&rest, &set->sizes, order->most - order->faces);
    plan->exact = isfinite(plan->decomposition.faces);
    faces_free(&rest);

    if (plan->exact)
        order->most = order->faces + (size_t)plan->decomposition.faces;
    bool good = terms > FEW_TERMS && plan->decomposition.faces <= FEW_FACES_A_TERM * (double)terms;
    if (!good && merge_order_finish(order)) {
        tree_decomposition_free(&plan->decomposition);
        *plan = (struct plan){.exact = true};
    } else {
        order->merges.count = reductions;
    }
    plan->faces = plan->decomposition.bags.count ? order->most : order->faces;
    plan->merges = order->merges;
    order->merges = (index_list){0};
}

static void try_growing_one(struct plan *plan, struct multilinear_set *set, size_t most)
{
    struct merge_order order;
    if (!merge_order_open(&order, set, plan->exact ? plan->faces - 1 : most))
        return;
    if (merge_order_grow_one(&order)) {
        free(plan->merges.items);
        tree_decomposition_free(&plan->decomposition);
        *plan = (struct plan){order.merges, .exact = true, .faces = order.faces};
        order.merges = (index_list){0};
    }
    merge_order_close(&order);
}

static struct plan make_plan(struct multilinear_set *set, size_t most)
{
    struct plan plan = {0};
    struct merge_order order;
    if (merge_order_open(&order, set, most)) {
        plan_with_merges(&plan, &order, set);
        merge_order_close(&order);
        if (!plan.exact || plan.faces > FEW_FACES_A_TERM * set->faces.list.count)
            try_growing_one(&plan, set, most);
    }
    if (!plan.exact && !plan.decomposition.bags.count && !plan.merges.count) {
        plan.decomposition = tree_decomposition_plan(&set->faces, &set->sizes, most);
        plan.exact = isfinite(plan.decomposition.faces);
    }
    return plan;
}

static void follow_plan(struct plan *plan, struct rewriter *rewriter, struct multilinear_set *set)
{
    struct simplex_merger merger;
    struct faces rest = {0};
    bool merges = plan->merges.count && simplex_merger_open(&merger, set);
    for (size_t i = 0; merges && i < plan->merges.count; i += 2)
        simplex_merger_merge(&merger, plan->merges.items[i], plan->merges.items[i + 1], rewriter);
    if (merges)
        simplex_merger_list_rest(&merger, &rest);
    if (plan->exact)
        tree_decomposition_write(&plan->decomposition, merges ? &rest : &set->faces, rewriter, set);
    else
        block_writer_replace_terms(rewriter, set, &rest);
    if (merges)
        simplex_merger_close(&merger);
    faces_free(&rest);
}

/* Short of the hull, trees are left whole: their leaves as loose faces would have a weaker relaxation. */
static bool decompose_part(struct rewriter *rewriter, struct indices part, size_t most)
{
    struct multilinear_set set;
    multilinear_set_build(&set, rewriter, part);
    struct plan plan = make_plan(&set, most);
    if (plan.exact || multilinear_set_is_loose(&set, rewriter))
        follow_plan(&plan, rewriter, &set);
    if (!plan.exact)
        notice(rewriter->context, NOTICE_DETAIL,
               "a part with %zu faces on %zu variables has no split within %zu faces", part.count,
               set.sizes.count, most);
    free(plan.merges.items);
    tree_decomposition_free(&plan.decomposition);
    multilinear_set_free(&set);
    return plan.exact;
}

static bool decompose_parts(struct model *model, long most_faces, const struct context *context)
{
    struct rewriter rewriter;
    rewriter_open(&rewriter, model, TERMS_ALL, context);
    struct face_budget budget = face_budget_for_hull(&rewriter, most_faces);
    struct lists parts = rewriter_parts(&rewriter, false);
    for (size_t p = 0; p < parts.ends.count; p++) {
        struct indices part = lists_at(&parts, p);
        size_t first = rewriter.made.count;
        budget.failures += !decompose_part(&rewriter, part, face_budget_allow(&budget, &rewriter, part));
        budget.faces -= face_budget_spent(&rewriter, first);
    }
    lists_free(&parts);
    rewriter_close(&rewriter);
    return !budget.failures;
}

bool decompose_model(struct model *model, const struct decompose_options *options,
                     const struct context *context, struct error *error)
{
    if (!model_check_bounds(model, error))
        return false;
    if (options->splits.count) {
        if (!user_split_apply(model, &options->splits, options->most_faces, context, error))
            return false;
        hull_report(model, "mopcomplete takes up what is left", context);
    } else {
        bool fits = decompose_parts(model, options->most_faces, context);
        hull_report(model, fits ? NULL : "raise --max-faces, or let mopcomplete tighten the rest", context);
    }
    return true;
}

bool decomposition_write(const struct model *model, const struct decompose_options *options, const char *path,
                         struct error *error)
{
    return (options->format == FORMAT_DOT ? graphviz_write : model_write)(model, path, error);
}
