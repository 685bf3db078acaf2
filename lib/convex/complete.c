#include "convex/complete.h"

#include "base/context.h"
#include "convex/adjacency.h"
#include "convex/common_completion.h"
#include "convex/completion.h"
#include "convex/face_budget.h"
#include "convex/partial_completion.h"

#define FIELD(name) offsetof(struct complete_options, name)

const struct option COMPLETE_OPTIONS[] = {
    {"merge", NULL, OPTION_FLAG, FIELD(merge),
     .help = "also replace groups of trees by their common completion"},
    {"max-faces", "N", OPTION_WHOLE, FIELD(most_faces), .value = 1,
     .help = "write at most N new faces (default: in proportion to the model)"},
    {0},
};

static bool complete_part(struct workshop *workshop, struct indices part, size_t most)
{
    struct family family;
    struct completion completion = {0};
    family_build(&family, workshop, part);
    bool fits = completion_find(&completion, &family.faces, &family.sizes, most);
    if (fits)
        completion_write(&completion, workshop, &family);
    else
        notice(&process_context, NOTICE_DETAIL,
               "no completion of %zu faces on %zu variables was found within %zu faces", part.count,
               family.sizes.count, most);
    completion_free(&completion);
    family_free(&family);
    return fits;
}

/* Returns the faces that it wrote, and says whether every part is complete. */
static size_t complete_loose_faces(struct model *model, long most_faces, bool *fits)
{
    struct workshop workshop;
    workshop_open(&workshop, model, STOCK_LOOSE);
    struct budget budget = budget_for_hull(&workshop, most_faces);
    struct lists parts = workshop_parts(&workshop, true);
    index_list left = {0};
    for (size_t p = 0; p < parts.ends.count; p++) {
        struct indices part = lists_at(&parts, p);
        size_t first = workshop.made.count;
        if (!complete_part(&workshop, part, budget_allow(&budget, &workshop, part)) && part.count > 1) {
            budget.failures++;
            EACH (term, part)
                PUSH(left, *term);
        }
        budget.faces -= budget_spent(&workshop, first);
    }
    *fits = !left.count;
    if (left.count)
        cover_terms(&workshop, INDICES_OF(left),
                    MIN(budget.faces, budget_for_tightening(&workshop, most_faces)));
    size_t spent = budget_spent(&workshop, 0);
    free(left.items);
    lists_free(&parts);
    workshop_close(&workshop);
    return spent;
}

bool complete_model(struct model *model, const struct complete_options *options, struct error *error)
{
    if (!model_check_bounds(model, error))
        return false;
    bool fits = true;
    size_t spent = complete_loose_faces(model, options->most_faces, &fits);
    if (options->merge && (!options->most_faces || spent < (size_t)options->most_faces))
        fuse_blocks(model, options->most_faces ? options->most_faces - (long)spent : 0);
    adjacency_restore(model);
    report_exactness(model, !fits || options->merge
                                ? "mopdecomp before this, or a larger --max-faces, may give it"
                                : "--merge tightens it");
    return true;
}
