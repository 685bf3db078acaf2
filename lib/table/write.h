/* Writes rows of results as CSV, as a JSON array of objects, or as an aligned table. */
#ifndef MOP_TABLE_WRITE_H
#define MOP_TABLE_WRITE_H

#include <stdbool.h>

#include "base/text.h"
#include "io/output.h"

/* TABLE_AUTO is a table on a terminal, and CSV elsewhere. */
enum table_format { TABLE_CSV, TABLE_JSON, TABLE_ALIGNED, TABLE_AUTO };

/* The names that --format takes. */
extern const char *const TABLE_FORMATS[];

enum table_format table_format_resolve(enum table_format format, const struct output *output);

struct table_writer {
    struct output *output;
    enum table_format format;
    text_list names;
    text_list cells; /* a table is held back, so that it can be aligned */
    size_t column, rows;
    bool row_filled; /* some cell of this row is not empty */
};

/* Name every column, then give the cells row by row. */
void table_write_open(struct table_writer *writer, struct output *output, enum table_format format);
void table_write_column(struct table_writer *writer, const char *name);

/* A name or a label. In CSV it is quoted if it would pass for a missing value, or change as a number. */
void table_write_text(struct table_writer *writer, const char *text);

/* NaN gives an empty cell. */
void table_write_number(struct table_writer *writer, double value);

/* A cell from a column of numbers, digit for digit. In JSON it is null if empty, and text unless a number. */
void table_write_quantity(struct table_writer *writer, const char *text);

/* The same for a cell that was not read as a number. A long integer may be a label, so is text in JSON. */
void table_write_verbatim(struct table_writer *writer, const char *text);

void table_write_close(struct table_writer *writer);

/*
 * Whether a spreadsheet would run `text` as a formula. In CSV such a cell gets an apostrophe before it,
 * which the table reader takes off again. So does a cell that merely looks guarded.
 */
bool cell_needs_guard(const char *text);

#endif
