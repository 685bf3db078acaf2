/* Turns loose faces into facial decompositions, and merges those: the work of mopcomplete. */
#ifndef MOP_CONVEX_COMPLETE_H
#define MOP_CONVEX_COMPLETE_H

#include "base/context.h"
#include "cli/options.h"
#include "model/model.h"

struct complete_options {
    long most_faces; /* 0 for the default */
    bool merge;
};

extern const struct option COMPLETE_OPTIONS[];

/* No output changes at any point, but for rounding. */
MUST_CHECK bool complete_model(struct model *model, const struct complete_options *options,
                               const struct context *context, struct error *error);

#endif
