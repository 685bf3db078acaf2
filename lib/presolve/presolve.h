/*
 * lib/presolve rewrites a model, before a search or an export, into one that has the same optimum and suits
 * them better. Each reduction has a file of its own, and a line in REDUCTIONS in presolve.c.
 *
 * No reduction takes a variable away or renumbers one. So a point of the presolved model is one of the
 * user's, and needs no postsolve.
 */
#ifndef MOP_PRESOLVE_PRESOLVE_H
#define MOP_PRESOLVE_PRESOLVE_H

#include "base/context.h"
#include "model/model.h"

/* Starts zeroed. Borrows the user's model, and never changes it: a step that applies works on a copy. */
struct presolve {
    const struct model *original; /* the user's, with its distances exact. Answers are checked on it. */
    const struct model *reduced;  /* the one to search */
    struct model *exact_copy, *reduced_copy;
};

/*
 * `exact` says that the model has been through model_make_distances_exact. Free `presolve` even if this
 * fails.
 */
MUST_CHECK bool presolve_run(struct presolve *presolve, const struct model *model, bool exact,
                             struct error *error);
void presolve_free(struct presolve *presolve);

/* Reads a model and lifts its products, as every tool does that works on faces. NULL on a fault. */
struct model *model_read_lifted(const char *path, const struct context *context, struct error *error);

/* The same for a model that is to be optimised, whose distances are made exact too. */
struct model *model_read_to_optimize(const char *path, const struct context *context, struct error *error);

#endif
