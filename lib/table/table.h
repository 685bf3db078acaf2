/*
 * lib/table has the one reader of delimited tables, and the writer of results (write.h). It knows nothing of
 * models. The reader takes a file as people save it; see TABLES in mop(7). Its parts are:
 *
 *     splitter                    lines into cells
 *     sample, sniff, header       the delimiter, the header and the width, from the first rows
 *     cell_number, decimal_mark   cells into numbers, whatever marks their decimals and thousands
 *
 * This header is the reader: it gives the columns' names, then a row at a time. What the file leaves in doubt
 * is settled by input.dialect, or else is a fault.
 */
#ifndef MOP_TABLE_TABLE_H
#define MOP_TABLE_TABLE_H

#include <stdbool.h>
#include <stdint.h>

#include "base/hash_string.h"
#include "base/name_matcher.h"
#include "base/text.h"
#include "io/dialect.h"
#include "io/input.h"
#include "table/splitter.h"

struct table {
    struct input *input;
    text_list names;       /* of the columns; x1, x2, ... if there is no header */
    cell_list cells;       /* of the current row, one for each name; they last until the next row */
    uint32_t first_column; /* of data: 1 if column 0 is the row names of pandas or R, and else 0 */
    bool has_header;
    struct table_parser *parser;
};

/* Reads the header. Close the table even if this fails; the input stays the caller's. */
MUST_CHECK bool table_open(struct table *table, struct input *input);

/* The same, when some of the header's names are known. They tell it from titles and data more surely. */
MUST_CHECK bool table_open_expecting(struct table *table, struct input *input,
                                     const struct name_matcher *names);

void table_close(struct table *table);

/* From now on, spaces at the ends of a cell belong to it even without quotes. Numbers may still have them. */
void table_keep_spaces(struct table *table);

/*
 * From now on, a line of bare delimiters with data below it is a row of missing values, and is not skipped.
 */
void table_keep_empty_rows(struct table *table);

/* Moves to the next row. False at the end, and on a fault: ask input_failed. */
bool table_next(struct table *table);

/* Finds the column called `name` as a name_matcher does, or NONE. Fails if two match equally well. */
MUST_CHECK bool table_find(const struct table *table, const char *name, uint32_t *column);

/* Whether the first rows have numbers in this column. */
bool table_has_numbers(const struct table *table, uint32_t column);

/* Whether they do, and have neither text nor codes such as 007. */
bool table_is_numeric(const struct table *table, uint32_t column);

/* Whether a tool that only copies the column should keep it as text: long integers may be labels. */
bool table_copies_as_text(const struct table *table, uint32_t column);

/* Whether the first rows look like serial numbers: integers of one length, too precise for a double. */
bool table_has_serial_numbers(const struct table *table, uint32_t column);

/* The number in a cell of the current row, or NaN if it is missing. Fails on other text. */
MUST_CHECK bool table_number(const struct table *table, uint32_t column, double *value);

/*
 * A cell of the current row as a clean table has it: a number gets a decimal point and loses its thousands
 * marks. Text, and a number in doubt, stay as they are. It lasts until the next call.
 */
const char *table_plain(const struct table *table, uint32_t column);

#endif
