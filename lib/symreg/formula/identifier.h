/* What a formula calls the columns of a table. */
#ifndef MOP_SYMREG_FORMULA_IDENTIFIER_H
#define MOP_SYMREG_FORMULA_IDENTIFIER_H

#include "base/hash_string.h"
#include "base/text.h"

/* The length of the Python identifier that starts `text`, or 0. */
size_t identifier_length(const char *text);

/*
 * A distinct Python identifier for each heading. One that can stay does. Otherwise runs of other characters
 * become '_', and a keyword, a function's name or a repeat gets '_' after it. The caller frees the list.
 */
text_list identifiers_for(const text_list *headings);

/* Python reads identifiers in this form, in which a superscript 2 is a plain one. The caller frees it. */
char *identifier_normalise(const char *text);

/* Whether `name` matches a column's identifier as names in tables do, or does but for the '_' after it. */
bool identifier_matches(const char *identifier, const char *name);

/* The place of the first identifier that `name` matches, from `start` on; or NONE. */
uint32_t identifier_find(const text_list *identifiers, const char *name, uint32_t start);

/* Fails if `name` matches two. `source` starts the message. */
MUST_CHECK bool identifier_check_unique(const text_list *identifiers, const char *name, const char *source,
                                        struct error *error);

/* Whether `word` is one of the space-separated `words`. */
bool identifier_among(const char *word, const char *words);

#endif
