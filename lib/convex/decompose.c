#include "convex/decompose.h"

#include "base/context.h"
#include "convex/block_writer.h"
#include "convex/face_budget.h"
#include "convex/graphviz.h"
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
    struct junction junction;
    bool exact;
    size_t faces; /* at most, if it is exact */
};

/* A tree decomposition that is this small for its faces leaves too little to gain by merging. */
enum { FEW_FACES_A_TERM = 8, FEW_TERMS = 1000 };

/*
 * The merges that lose nothing come first: they shrink long faces, which no narrow bag could hold. Then the
 * smaller of a tree decomposition and further merges wins.
 */
static void plan_with_merges(struct plan *plan, struct greedy *greedy, const struct family *family)
{
    struct faces rest = {0};
    greedy_reduce(greedy);
    merger_list_rest(&greedy->merger, &rest);
    size_t reductions = greedy->merges.count, terms = rest.list.count;
    plan->junction = junction_plan(&rest, &family->sizes, greedy->most - greedy->faces);
    plan->exact = isfinite(plan->junction.faces);
    faces_free(&rest);

    if (plan->exact)
        greedy->most = greedy->faces + (size_t)plan->junction.faces;
    bool good = terms > FEW_TERMS && plan->junction.faces <= FEW_FACES_A_TERM * (double)terms;
    if (!good && greedy_finish(greedy)) {
        junction_free(&plan->junction);
        *plan = (struct plan){.exact = true};
    } else {
        greedy->merges.count = reductions;
    }
    plan->faces = plan->junction.bags.count ? greedy->most : greedy->faces;
    plan->merges = greedy->merges;
    greedy->merges = (index_list){0};
}

static void try_sweep(struct plan *plan, struct family *family, size_t most)
{
    struct greedy greedy;
    if (!greedy_open(&greedy, family, plan->exact ? plan->faces - 1 : most))
        return;
    if (greedy_sweep(&greedy)) {
        free(plan->merges.items);
        junction_free(&plan->junction);
        *plan = (struct plan){greedy.merges, .exact = true, .faces = greedy.faces};
        greedy.merges = (index_list){0};
    }
    greedy_close(&greedy);
}

static struct plan make_plan(struct family *family, size_t most)
{
    struct plan plan = {0};
    struct greedy greedy;
    if (greedy_open(&greedy, family, most)) {
        plan_with_merges(&plan, &greedy, family);
        greedy_close(&greedy);
        if (!plan.exact || plan.faces > FEW_FACES_A_TERM * family->faces.list.count)
            try_sweep(&plan, family, most);
    }
    if (!plan.exact && !plan.junction.bags.count && !plan.merges.count) {
        plan.junction = junction_plan(&family->faces, &family->sizes, most);
        plan.exact = isfinite(plan.junction.faces);
    }
    return plan;
}

static void follow_plan(struct plan *plan, struct workshop *workshop, struct family *family)
{
    struct merger merger;
    struct faces rest = {0};
    bool merges = plan->merges.count && merger_open(&merger, family);
    for (size_t i = 0; merges && i < plan->merges.count; i += 2)
        merger_merge(&merger, plan->merges.items[i], plan->merges.items[i + 1], workshop);
    if (merges)
        merger_list_rest(&merger, &rest);
    if (plan->exact)
        junction_write(&plan->junction, merges ? &rest : &family->faces, workshop, family);
    else
        scribe_terms(workshop, family, &rest);
    if (merges)
        merger_close(&merger);
    faces_free(&rest);
}

/* Short of the hull, trees are left whole: their leaves as loose faces would have a weaker relaxation. */
static bool decompose_part(struct workshop *workshop, struct indices part, size_t most)
{
    struct family family;
    family_build(&family, workshop, part);
    struct plan plan = make_plan(&family, most);
    if (plan.exact || family_is_loose(&family, workshop))
        follow_plan(&plan, workshop, &family);
    if (!plan.exact)
        notice(&process_context, NOTICE_DETAIL,
               "a part with %zu faces on %zu variables has no split within %zu faces", part.count,
               family.sizes.count, most);
    free(plan.merges.items);
    junction_free(&plan.junction);
    family_free(&family);
    return plan.exact;
}

static bool decompose_parts(struct model *model, long most_faces)
{
    struct workshop workshop;
    workshop_open(&workshop, model, STOCK_ALL);
    struct budget budget = budget_for_hull(&workshop, most_faces);
    struct lists parts = workshop_parts(&workshop, false);
    for (size_t p = 0; p < parts.ends.count; p++) {
        struct indices part = lists_at(&parts, p);
        size_t first = workshop.made.count;
        budget.failures += !decompose_part(&workshop, part, budget_allow(&budget, &workshop, part));
        budget.faces -= budget_spent(&workshop, first);
    }
    lists_free(&parts);
    workshop_close(&workshop);
    return !budget.failures;
}

bool decompose_model(struct model *model, const struct decompose_options *options, struct error *error)
{
    if (!model_check_bounds(model, error))
        return false;
    if (options->splits.count) {
        if (!separate_groups(model, &options->splits, options->most_faces, error))
            return false;
        report_exactness(model, "mopcomplete takes up what is left");
    } else {
        bool fits = decompose_parts(model, options->most_faces);
        report_exactness(model, fits ? NULL : "raise --max-faces, or let mopcomplete tighten the rest");
    }
    return true;
}

bool decomposition_write(const struct model *model, const struct decompose_options *options, const char *path,
                         struct error *error)
{
    return (options->format == FORMAT_DOT ? drawing_write : model_write)(model, path, error);
}
