/*
 * Which decimal mark each column of a table has. A cell such as 1,234 is read with the mark that other cells
 * of its column prove, or failing that the other columns. A column never has two.
 */
#ifndef MOP_TABLE_DECIMAL_MARK_H
#define MOP_TABLE_DECIMAL_MARK_H

#include "table/sniff.h"

/* How a column writes its numbers. */
struct column_format {
    char mark;          /* NUL while it is unknown */
    bool has_numbers;   /* in the first rows */
    bool numeric;       /* and no text there */
    bool long_integers; /* some have over 15 digits, and none has a fraction */
    bool serial;        /* all are as long as each other, and a double may lose digits of some */
    bool point_likely;  /* nothing in the table hints that 1.234 could be 1234 */
    bool point_assumed; /* and such a cell has been read */
};

/* One for each column; the caller frees them. `mark` is the user's, or NUL. */
NEVER_NULL struct column_format *decimal_mark_survey(const struct table_layout *layout, char mark);

/* Sets the mark to read a number of this kind with. Otherwise returns why not, as the rest of a sentence. */
const char *decimal_mark_choose(struct column_format *format, const char *cell, enum cell_kind kind,
                                char *mark);

#endif
