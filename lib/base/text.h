/* Strings. Text is UTF-8, and nothing here depends on the locale. */
#ifndef MOP_BASE_TEXT_H
#define MOP_BASE_TEXT_H

#include <stdbool.h>
#include <stddef.h>
#include <string.h>

#include "base/error.h"
#include "base/memory.h"

/* A list that owns its strings. */
typedef VECTOR(char *) text_list;

/* Strings borrowed from the command line. Only `items` is freed. */
typedef VECTOR(const char *) argument_list;

/* The caller frees what these return. */
NEVER_NULL char *text_copy(const char *text);
NEVER_NULL char *text_copy_part(const char *text, size_t length);
NEVER_NULL char *text_format(const char *format, ...) PRINTF_LIKE(1, 2);
NEVER_NULL char *text_vformat(const char *format, va_list arguments) PRINTF_LIKE(1, 0);
NEVER_NULL char *text_join(const text_list *list, const char *separator);

/* Leaves it empty. */
void text_list_free(text_list *list);

static inline bool text_equal(const char *a, const char *b)
{
    return strcmp(a, b) == 0;
}

static inline bool text_is_blank(int c)
{
    return c == ' ' || c == '\t';
}

static inline bool text_is_digit(int c)
{
    return c >= '0' && c <= '9';
}

bool text_starts(const char *text, const char *prefix);
bool text_ends(const char *text, const char *suffix);

/* Cuts the next field, up to `separator`, out of `*rest`. NULL once all are taken. */
char *text_next_field(char **rest, char separator);

/* Cuts the next run of characters other than spaces and tabs out of `*rest`. NULL if there is none. */
char *text_next_word(char **rest);

/* The length of the UTF-8 sequence that starts `text`, or 0 if it is not one. */
size_t text_sequence_length(const char *text);

/* Writes the UTF-8 of `code` and returns its length, at most 4. */
size_t text_encode(unsigned code, char *bytes);

enum { TEXT_LONGEST_ESCAPE = 12 };

/*
 * Decodes the JSON escape at `*at`, which starts with a backslash, to at most 4 bytes and moves past it.
 * Returns their count: 0, without moving, if it is malformed or stands for NUL.
 */
size_t text_unescape(const char **at, char *bytes);

/* Replaces control characters, and bytes that are not UTF-8, by '?'. */
void text_make_printable(char *text);

/* The number of characters, which stands in for the width on a terminal. */
size_t text_width(const char *text);

/* Keeps the candidate nearest to a misspelt word: set `word`, offer each one, then read `best`. */
struct suggestion {
    const char *word;
    const char *best; /* NULL while nothing is near */
    size_t distance;
    char advice[128];
};

void suggestion_offer(struct suggestion *suggestion, const char *candidate);

/* "did you mean 'best'?" if there is one, and else `otherwise`. */
const char *suggestion_advice(struct suggestion *suggestion, const char *otherwise);

#endif
