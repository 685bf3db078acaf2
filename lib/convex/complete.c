/* Completes each part of a model that fits the budget, and groups of faces in the others. */
#include "convex/convex.h"

#include "base/context.h"
#include "convex/adjacency.h"
#include "convex/common_completion.h"
#include "convex/completion.h"
#include "convex/face_budget.h"
#include "convex/hull_report.h"
#include "convex/partial_completion.h"

#define FIELD(name) offsetof(struct complete_options, name)

const struct option COMPLETE_OPTIONS[] = {
    {"merge", NULL, OPTION_FLAG, FIELD(merge),
     .help = "also replace groups of trees by their common completion"},
    {"max-faces", "N", OPTION_WHOLE, FIELD(most_faces), .value = 1,
     .help = "write at most N new faces (default: in proportion to the model)"},
    {0},
};

static bool complete_part(struct rewriter *rewriter, struct indices part, size_t most)
{
    struct multilinear_set set;
    struct completion completion = {0};
    multilinear_set_build(&set, rewriter, part);
    bool fits = completion_find(&completion, &set.faces, &set.sizes, most);
    if (fits)
        completion_write(&completion, rewriter, &set);
    else
        notice(rewriter->context, NOTICE_DETAIL,
               "no completion of %zu faces on %zu variables was found within %zu faces", part.count,
               set.sizes.count, most);
    completion_free(&completion);
    multilinear_set_free(&set);
    return fits;
}

/* Returns the faces that it wrote, and says whether every part is complete. */
static size_t complete_loose_faces(struct model *model, long most_faces, bool *fits,
                                   const struct context *context)
{
    struct rewriter rewriter;
    rewriter_open(&rewriter, model, TERMS_LOOSE, context);
    struct face_budget budget = face_budget_for_hull(&rewriter, most_faces);
    struct lists parts = rewriter_parts(&rewriter, true);
    index_list left = {0};
    for (size_t p = 0; p < parts.ends.count; p++) {
        struct indices part = lists_at(&parts, p);
        size_t first = rewriter.made.count;
        if (!complete_part(&rewriter, part, face_budget_allow(&budget, &rewriter, part)) && part.count > 1) {
            budget.failures++;
            EACH (term, part)
                PUSH(left, *term);
        }
        budget.faces -= face_budget_spent(&rewriter, first);
    }
    *fits = !left.count;
    if (left.count)
        partial_completion_add(&rewriter, INDICES_OF(left),
                               MIN(budget.faces, face_budget_for_tightening(&rewriter, most_faces)));
    size_t spent = face_budget_spent(&rewriter, 0);
    free(left.items);
    lists_free(&parts);
    rewriter_close(&rewriter);
    return spent;
}

bool complete_model(struct model *model, const struct complete_options *options,
                    const struct context *context, struct error *error)
{
    if (!model_check_bounds(model, error))
        return false;
    bool fits = true;
    size_t spent = complete_loose_faces(model, options->most_faces, &fits, context);
    if (options->merge && (!options->most_faces || spent < (size_t)options->most_faces))
        common_completion_merge(model, options->most_faces ? options->most_faces - (long)spent : 0, context);
    adjacency_restore(model, context);
    hull_report(model,
                !fits || options->merge ? "mopdecomp before this, or a larger --max-faces, may give it"
                                        : "--merge tightens it",
                context);
    return true;
}
