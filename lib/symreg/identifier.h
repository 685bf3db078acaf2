/* What a formula calls the columns of a table. */
#ifndef MOP_SYMREG_IDENTIFIER_H
#define MOP_SYMREG_IDENTIFIER_H

#include "base/text.h"

/* The length of the Python identifier that starts `text`, or 0. */
size_t identifier_length(const char *text);

/*
 * A distinct Python identifier for each heading. One that can stay does. Otherwise runs of other characters
 * become '_', and a keyword, a function's name or a repeat gets '_' after it. The caller frees the list.
 */
text_list identifiers_for(const text_list *headings);

/* Whether `word` is one of the space-separated `words`. */
bool identifier_among(const char *word, const char *words);

#endif
