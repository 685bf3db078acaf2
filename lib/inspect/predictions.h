/* Adds a model's value to each row of a table: the work of mopeval. */
#ifndef MOP_INSPECT_PREDICTIONS_H
#define MOP_INSPECT_PREDICTIONS_H

#include "base/context.h"
#include "cli/options.h"
#include "io/dialect.h"
#include "model/model.h"

struct prediction_options {
    int format;   /* an enum table_format */
    bool outputs; /* add a column for each output too */
    bool sweep;   /* write each feature's profile through each row instead */
    struct dialect dialect;
};

extern const struct option PREDICTION_OPTIONS[];

struct prediction_options prediction_defaults(void);

/*
 * Copies the table at `from` to `to` with the column _objective added, or replaced. Where the model is
 * not defined at a row, the cell is empty and there is a warning.
 */
MUST_CHECK bool predictions_write(const struct model *model, const char *from, const char *to,
                                  const struct prediction_options *options, const struct context *context,
                                  struct error *error);

#endif
