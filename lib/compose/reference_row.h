/* The row of a table that a question is about, and the box around it. */
#ifndef MOP_COMPOSE_REFERENCE_ROW_H
#define MOP_COMPOSE_REFERENCE_ROW_H

#include "base/context.h"
#include "cli/options.h"
#include "io/dialect.h"
#include "model/model.h"

struct reference_options {
    const char *path;
    long number; /* from 1; 0 if the table must have just one row */
    argument_list radii, kept;
};

extern const struct option REFERENCE_OPTIONS[];

/* By variable, for those that the model had when it was read. NaN where the table has no column. */
struct reference_row {
    double *values;
    size_t count;
};

/*
 * Leaves `reference` zeroed if no table is named. A label that the model admits without listing it is listed,
 * so that it can be chosen. The caller frees the values even if this fails.
 */
MUST_CHECK bool reference_row_read(struct reference_row *reference, struct model *model,
                                   const struct reference_options *options, const struct dialect *dialect,
                                   const struct context *context, struct error *error);

/* Applies --within and --keep. That renumbers categories, so the row is of no use afterwards. */
MUST_CHECK bool reference_row_confine(const struct reference_row *reference, struct model *model,
                                      const struct reference_options *options, struct error *error);

#endif
