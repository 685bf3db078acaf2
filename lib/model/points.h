/* Points in the rows of a table: columns are matched with variables by name. */
#ifndef MOP_MODEL_POINTS_H
#define MOP_MODEL_POINTS_H

#include "base/table.h"
#include "model/model.h"

/* Sets columns[v] for each variable: NONE if it has no column, or is derived. */
MUST_CHECK bool points_find_columns(const struct model *model, const struct table *table, uint32_t *columns);

/* Fails, with a suggestion, unless each variable that the model reads has a column. */
MUST_CHECK bool points_require_columns(const struct model *model, const struct table *table,
                                       const uint32_t *columns);

/* Reads the current row. A variable without a column is set to NaN. Bounds are not checked. */
MUST_CHECK bool points_read(const struct model *model, const struct table *table, const uint32_t *columns,
                            double *point);

#endif
