/* The options that say how a table is written, where the file itself leaves a doubt. */
#ifndef MOP_IO_DIALECT_H
#define MOP_IO_DIALECT_H

#include "base/error.h"

enum header_choice { HEADER_DETECT, HEADER_PRESENT, HEADER_ABSENT };

/* Zeroed, it leaves everything to be detected. To apply it, point input.dialect at it before any read. */
struct dialect {
    const char *delimiter, *decimal; /* a character, or its name */
    const char *encoding;            /* as iconv names it */
    int header;                      /* an enum header_choice */
    long skip;                       /* lines */
};

/* The characters that the options name, or NUL where they name none. A space stands for runs of blanks. */
MUST_CHECK bool dialect_characters(const struct dialect *dialect, char *delimiter, char *decimal,
                                   struct error *error);

/* What --delimiter calls a character that is detected. */
const char *dialect_name(char delimiter);

/* The end of a message: `advice`, which names options, unless `dialect` is NULL and none can be given. */
const char *dialect_advice(const struct dialect *dialect, const char *advice);

#endif
