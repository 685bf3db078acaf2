/*
 * What a reduction works with. It reads `model`, and calls presolver_edit once it has found something to do,
 * so that a model to which nothing applies is never copied.
 *
 * A reduction keeps the optimum. It may append variables, and add, drop or renumber outputs, blocks and
 * constraints, but it takes no variable away and renumbers none. Each point that it leaves must, after the
 * postsolve, be a point of the model before it, with the same objective but for rounding. uses.h says which
 * sums must stay bit for bit as they are. An output that the postsolve reads must keep its value.
 */
#ifndef MOP_PRESOLVE_REDUCTION_H
#define MOP_PRESOLVE_REDUCTION_H

#include "base/context.h"
#include "presolve/uses.h"

struct presolve_options {
    bool several_points;      /* the blocks that tell points apart must still do so, as for --top */
    bool allow_missing;       /* a feature that only blocks test may be missing */
    bool for_filter;          /* the result is written, for any solver */
    bool linearize;           /* the engine takes neither products nor sums of links */
    bool distances_are_exact; /* the model has been through model_make_distances_exact */
    uint32_t skipped;         /* a bit for each reduction that must not run, by its place in the table */
};

struct presolver {
    const struct model *model; /* as it stands */
    struct presolve_options options;
    const struct context *context;

    struct model *copy; /* NULL until the first edit; then the same as `model` */
    struct uses uses;
    bool has_implied_rows; /* on the differences of copies; they are added only once */
    index_list
        dominated; /* the variables that were fixed where they are best, though other values are feasible */
};

/* Returns how many things it has changed, which is 0 only if the model is as it was. */
typedef size_t reduction_step(struct presolver *presolver);

/*
 * The model, to be changed. The first call copies it, with the same numbers for everything, and pointers into
 * the old one stay valid. In the copy a variable is marked as missing only if the search may make it so.
 */
NEVER_NULL struct model *presolver_edit(struct presolver *presolver);

/* These edit it too. */
void presolver_set_bounds(struct presolver *presolver, uint32_t variable, struct interval bounds);
void presolver_restore(struct presolver *presolver, uint32_t variable, const struct polynomial *value);
uint32_t presolver_add_output(struct presolver *presolver, const char *stem);

/* Takes out the constraints that are marked, if there are any, and returns their number. */
size_t presolver_drop_rows(struct presolver *presolver, const bool *dropped);

/* Of the model at the first call in a step. They last until the step ends. */
NEVER_NULL const struct uses *presolver_uses(struct presolver *presolver);

/* Whether the search may leave a variable missing. */
bool presolver_may_miss(struct presolver *presolver, uint32_t variable);

/* Whether it is one forest and nothing else. The engines prune that as they read it, so it is left alone. */
bool presolver_is_bare(const struct presolver *presolver);

#endif
