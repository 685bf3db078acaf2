/* Adds a model's value to each row of a table: the work of mopeval. */
#ifndef MOP_INSPECT_PREDICTIONS_H
#define MOP_INSPECT_PREDICTIONS_H

#include "io/dialect.h"
#include "model/model.h"

struct score_options {
    int format;   /* an enum sheet_format */
    bool outputs; /* add a column for each output too */
    bool sweep;   /* write each feature's profile through each row instead */
    struct dialect dialect;
};

extern const struct option SCORE_OPTIONS[];

struct score_options score_defaults(void);

/*
 * Copies the table at `from` to `to` with the column _objective added, or replaced. Where the model is
 * not defined at a row, the cell is empty and there is a warning.
 */
MUST_CHECK bool score_table(const struct model *model, const char *from, const char *to,
                            const struct score_options *options, struct error *error);

#endif
