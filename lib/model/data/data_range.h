/* The values that each variable of a model takes in a table of data. */
#ifndef MOP_MODEL_DATA_DATA_RANGE_H
#define MOP_MODEL_DATA_DATA_RANGE_H

#include "base/context.h"
#include "io/dialect.h"
#include "model/model.h"

struct data_range {
    bool found;             /* the variable has a column, with a value in it */
    bool missing;           /* in some row */
    double least, greatest; /* of a number */
    bool *seen;             /* by category; NULL for a number */
};

/* One for each variable, or NULL on a fault. Warns of variables with no data, and fails if none has any. */
struct data_range *data_ranges_read(const struct model *model, const char *path,
                                    const struct dialect *dialect, const struct context *context,
                                    struct error *error);

/* Takes NULL too. */
void data_ranges_free(const struct model *model, struct data_range *ranges);

#endif
