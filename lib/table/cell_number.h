/* Numbers, and their absence, as people and spreadsheets write them in a table. */
#ifndef MOP_TABLE_CELL_NUMBER_H
#define MOP_TABLE_CELL_NUMBER_H

#include <stdbool.h>

/* What a cell tells of its table's decimal mark. */
enum cell_kind {
    CELL_TEXT,    /* no number */
    CELL_MISSING, /* no value, if a number is expected: "", "NA", "null", "?" */
    CELL_NEUTRAL, /* the same number with either mark: "12", "1 234", "TRUE" */
    CELL_POINT,   /* "1.5", "1,234.5", "1,234,567" */
    CELL_COMMA,   /* "1,5", "1.234,5" */
    CELL_DOUBTFUL /* another number with each: "1,234", "1.234" */
};

enum cell_kind cell_number_classify(const char *cell);

/*
 * Writes the number as number_parse reads it, digit for digit. False if it is none with this decimal mark.
 * `plain` must have room for a copy of the cell.
 */
bool cell_number_respell(const char *cell, char mark, char *plain);

/* Whether a cell is empty or spells "not available" in a way that is no ordinary word. */
bool cell_is_missing(const char *cell);

/* Whether a cell starts with a zero that a number would lose, as "007" does. */
bool cell_number_is_padded(const char *cell);

/* Whether a cell starts with more than 15 digits: a number, but maybe a serial number too. */
bool cell_number_is_long(const char *cell);

/*
 * Whether two labels spell one number, as "7" and "7.0" do. Different long integers round to the same double,
 * so where both are written in full their digits must agree too.
 */
bool cell_number_equal(const char *a, const char *b);

#endif
