/* The one reader of delimited tables: a header, then a row at a time. */
#ifndef MOP_BASE_TABLE_H
#define MOP_BASE_TABLE_H

#include <stdbool.h>
#include <stdint.h>

#include "base/input.h"
#include "base/names.h"
#include "base/text.h"

struct table {
    struct input *input;
    text_list names;            /* of the columns */
    VECTOR(const char *) cells; /* of the current row, one for each name; they last until the next row */
    struct table_parser *parser;
};

/* Reads the header. Close the table even if this fails; the input stays the caller's. */
MUST_CHECK bool table_open(struct table *table, struct input *input);
void table_close(struct table *table);

/* Moves to the next row. False at the end, and on a fault: ask input_failed. */
bool table_next(struct table *table);

/* Finds the column called `name`, or NONE. Fails if two have that name. */
MUST_CHECK bool table_find(const struct table *table, const char *name, uint32_t *column);

/* Whether a cell is empty or spells "not available". */
bool table_is_missing(const char *cell);

/* The number in a cell of the current row, or NaN if it is missing. Fails on other text. */
MUST_CHECK bool table_number(const struct table *table, uint32_t column, double *value);

#endif
