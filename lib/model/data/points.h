/*
 * lib/model/data has what joins a model to data: a table's rows as points, the range of each variable in them
 * (data_range.h), and the options that narrow the variables to such ranges or to stated bounds (restrict.h).
 *
 * This header reads the points. Columns are matched with variables by name, or else by position.
 */
#ifndef MOP_MODEL_DATA_POINTS_H
#define MOP_MODEL_DATA_POINTS_H

#include "model/model.h"
#include "table/table.h"

struct points {
    const struct model *model;
    struct table table;          /* a variable's column may spell its name in another way */
    uint32_t *columns;           /* by variable: NONE if it has no column, or is not shown */
    uint32_t *variables;         /* by column: NONE if it is no variable's */
    struct name_matcher *labels; /* by variable */
};

/*
 * Opens the table and finds the columns. Without a header it must have exactly one for each variable.
 * Close `points` even if this fails; the input stays the caller's.
 */
MUST_CHECK bool points_open(struct points *points, const struct model *model, struct input *input);
void points_close(struct points *points);

/* Fails, with a suggestion, unless each variable that the model reads has a column. */
MUST_CHECK bool points_require_columns(const struct points *points);

/*
 * Lets variables go without columns. That gets a warning, which ends with `consequence`, if a tree tests one.
 * It is a fault if a spare column has nearly that name, or if no variable has a column.
 */
MUST_CHECK bool points_expect_columns(const struct points *points, const char *consequence);

/*
 * Reads the next row. False at the end, and on a fault: ask input_failed. A variable without a column is set
 * to NaN. Bounds are not checked.
 */
bool points_next(struct points *points, double *point);

/* The first variable with a column at whose value the model is not defined, or NONE. */
uint32_t points_find_undefined(const struct points *points, const double *point);

#endif
