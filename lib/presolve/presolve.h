/*
 * lib/presolve rewrites a model, before a search or an export, into one that has the same optimum and suits
 * them better. Each reduction has a file of its own, and a line in REDUCTIONS in presolve.c. They run in turn
 * until none applies, and reduction.h says what each must keep.
 *
 * The reduced model has all the user's variables, with their numbers, and its postsolve (model/postsolve.h)
 * gives values to those that nothing reads any more.
 */
#ifndef MOP_PRESOLVE_PRESOLVE_H
#define MOP_PRESOLVE_PRESOLVE_H

#include "presolve/reduction.h"

enum { MOST_REDUCTIONS = 32 };

/* Starts zeroed. Borrows the user's model, and never changes it: a step that applies works on a copy. */
struct presolve {
    const struct model *original;   /* the user's, with its distances exact. Answers are checked on it. */
    const struct model *stated;     /* that, with binary products lifted. Ranges and conflicts speak of it. */
    const struct model *reduced;    /* with the postsolve; the same as `stated` if no reduction applied */
    const struct model *searched;   /* that, without what only the postsolve reads */
    size_t counts[MOST_REDUCTIONS]; /* by reduction: the things that it changed */
    index_list dominated;           /* as in struct presolver */
    bool allow_missing;             /* as in the options */
    VECTOR(struct model *) copies;
};

/* Says in notices what each reduction did, and starts none once the context has expired. Free `presolve` even
 * if this fails. */
MUST_CHECK bool presolve_run(struct presolve *presolve, const struct model *model,
                             struct presolve_options options, const struct context *context,
                             struct error *error);
void presolve_free(struct presolve *presolve);

static inline bool presolve_has_reduced(const struct presolve *presolve)
{
    return presolve->reduced != presolve->stated;
}

/* As moppresolve does, which leaves it to later tools whether features may be missing. */
MUST_CHECK bool presolve_for_filter(struct presolve *presolve, const struct model *model,
                                    const struct context *context, struct error *error);

/* Writes the reduced model; or `model` as it was, if no reduction applied. */
MUST_CHECK bool presolve_write(const struct presolve *presolve, const struct model *model, const char *path,
                               const struct context *context, struct error *error);

/* The place of a reduction in the table, by a name such as "dummies"; NONE if there is none. */
uint32_t presolve_find_reduction(const char *name);

/* Reads a model and lifts its products, as every tool does that works on faces. NULL on a fault. */
struct model *model_read_lifted(const char *path, const struct context *context, struct error *error);

/* The same for a model that is to be optimised, whose distances are made exact too. */
struct model *model_read_to_optimize(const char *path, const struct context *context, struct error *error);

#endif
