/* Numbers, and their absence, as people and spreadsheets write them in a table. */
#ifndef MOP_BASE_NUMERAL_H
#define MOP_BASE_NUMERAL_H

#include <stdbool.h>

enum { NUMERAL_SIZE = 128 };

/* What a cell tells of its table's decimal mark. */
enum numeral_kind {
    NUMERAL_TEXT,    /* no number */
    NUMERAL_MISSING, /* no value, if a number is expected: "", "NA", "null", "?" */
    NUMERAL_NEUTRAL, /* the same number with either mark: "12", "1 234", "TRUE" */
    NUMERAL_POINT,   /* "1.5", "1,234.5", "1,234,567" */
    NUMERAL_COMMA,   /* "1,5", "1.234,5" */
    NUMERAL_DOUBTFUL /* another number with each: "1,234", "1.234" */
};

enum numeral_kind numeral_classify(const char *cell);

/* Writes the number as number_parse reads it, digit for digit. False if it is none with this decimal mark. */
bool numeral_respell(const char *cell, char mark, char plain[NUMERAL_SIZE]);

/* Whether a cell is empty or spells "not available" in a way that is no ordinary word. */
bool numeral_is_missing(const char *cell);

/* Whether a cell has digits that a number would lose: "007", or a serial number of more than 15. */
bool numeral_is_identifier(const char *cell);

#endif
