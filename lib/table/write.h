/* Writes rows of results as CSV, as a JSON array of objects, or as an aligned table. */
#ifndef MOP_TABLE_WRITE_H
#define MOP_TABLE_WRITE_H

#include <stdbool.h>

#include "base/text.h"
#include "io/output.h"

/* SHEET_AUTO is a table on a terminal, and CSV elsewhere. */
enum sheet_format { SHEET_CSV, SHEET_JSON, SHEET_TABLE, SHEET_AUTO };

/* The names that --format takes. */
extern const char *const SHEET_FORMATS[];

enum sheet_format sheet_resolve(enum sheet_format format, const struct output *output);

struct sheet {
    struct output *output;
    enum sheet_format format;
    text_list names;
    text_list cells; /* a table is held back, so that it can be aligned */
    size_t column, rows;
    bool row_filled; /* some cell of this row is not empty */
};

/* Name every column, then give the cells row by row. */
void sheet_open(struct sheet *sheet, struct output *output, enum sheet_format format);
void sheet_column(struct sheet *sheet, const char *name);

/* A name or a label. In CSV it is quoted if it would otherwise pass for a missing value or change as a
 * number. */
void sheet_text(struct sheet *sheet, const char *text);

/* NaN gives an empty cell. */
void sheet_number(struct sheet *sheet, double value);

/* A cell from a column of numbers, digit for digit. In JSON it is null if empty, and text unless a number. */
void sheet_quantity(struct sheet *sheet, const char *text);

/* The same for a cell that was not read as a number. A long integer may be a label, so is text in JSON. */
void sheet_verbatim(struct sheet *sheet, const char *text);

void sheet_close(struct sheet *sheet);

/*
 * Whether a spreadsheet would run `text` as a formula. In CSV such a cell gets an apostrophe before it,
 * which the table reader takes off again. So does a cell that merely looks guarded.
 */
bool sheet_needs_guard(const char *text);

#endif
