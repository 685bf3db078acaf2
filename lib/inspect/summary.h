/* The sizes and the structure of a model: the work of mopinfo. */
#ifndef MOP_INSPECT_SUMMARY_H
#define MOP_INSPECT_SUMMARY_H

#include "cli/options.h"
#include "model/model.h"

struct summary_options {
    int format; /* an enum table_format */
    int subject;
};

extern const struct option SUMMARY_OPTIONS[];

struct summary_options summary_defaults(void);

MUST_CHECK bool summary_write(const struct model *model, const char *path,
                              const struct summary_options *options, struct error *error);

#endif
