/* Each feature's profile through each row of a table: the work of mopeval --sweep. */
#ifndef MOP_INSPECT_SWEEP_H
#define MOP_INSPECT_SWEEP_H

#include "model/data/points.h"
#include "table/write.h"

/*
 * Writes a line for each piece, with the outputs if asked. Rows where the model is not defined get a warning.
 */
MUST_CHECK bool sweep_rows(struct points *source, struct output *output, enum table_format format,
                           bool outputs);

#endif
