/* Splits a model into blocks that share only simplices: the work of mopdecomp. */
#ifndef MOP_CONVEX_DECOMPOSE_H
#define MOP_CONVEX_DECOMPOSE_H

#include "base/context.h"
#include "cli/options.h"
#include "model/model.h"

struct decompose_options {
    long most_faces; /* 0 for the default */
    argument_list splits;
    int format;
};

extern const struct option DECOMPOSE_OPTIONS[];

/* No output changes at any point, but for rounding. */
MUST_CHECK bool decompose_model(struct model *model, const struct decompose_options *options,
                                const struct context *context, struct error *error);

MUST_CHECK bool decomposition_write(const struct model *model, const struct decompose_options *options,
                                    const char *path, struct error *error);

#endif
