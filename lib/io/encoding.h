/* What the first bytes of a file say about it, and text that should have been UTF-8. */
#ifndef MOP_IO_ENCODING_H
#define MOP_IO_ENCODING_H

#include <stdbool.h>
#include <stddef.h>

enum { ENCODING_SAMPLE = 512 };

/*
 * The iconv name of the encoding that a byte-order mark declares, or that the zero bytes of UTF-16 betray.
 * NULL for anything else, binary formats included. Sets the length of the mark.
 */
const char *encoding_detect(const char *start, size_t length, size_t *mark);

/* If this starts a known kind of file that is no delimited text: what it is, and how to save it as such. */
const char *encoding_foreign_format(const char *start, size_t length);

/* `text` has a NUL after its `length` bytes. */
bool encoding_is_utf8(const char *text, size_t length);

/* A copy in which the bytes that are not UTF-8 are taken for Windows-1252. The caller frees it. */
char *encoding_mend(const char *text);

#endif
