/* From the options of moprelax to a relaxed model. */
#ifndef MOP_RELAX_RELAX_MODEL_H
#define MOP_RELAX_RELAX_MODEL_H

#include "cli/options.h"
#include "io/dialect.h"
#include "relax/relax.h"

struct relax_options {
    struct relax_method method;
    long pieces;
    argument_list breakpoints, around;
    struct dialect dialect;
};

extern const struct option RELAX_OPTIONS[];

struct relax_options relax_defaults(void);

/* NULL on a fault; else the caller frees the result. */
struct model *relax_model(const struct model *model, const struct relax_options *options,
                          const struct context *context, struct error *error);

#endif
