/*
 * A buffered output stream: standard output, or a file that is replaced only once it is complete.
 * Writes return nothing; the first failure is kept, and output_close reports it.
 */
#ifndef MOP_IO_OUTPUT_H
#define MOP_IO_OUTPUT_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

#include "base/error.h"

struct output {
    const char *name;
    char *buffer;
    size_t used, flushed;
    int descriptor;
    int failure; /* an errno */
    struct gzFile_s *gzip;
    char *temporary, *target;
    uint64_t digest; /* of the bytes so far, where there is no descriptor */
};

enum { OUTPUT_BUFFER = 1 << 16 };

/*
 * Opens `path`, or standard output for "-" or NULL. A name that ends in ".gz" is gzipped.
 * On failure there is nothing to close.
 */
MUST_CHECK bool output_open(struct output *output, const char *path, struct error *error);

/* Puts the file in place if `complete`, and otherwise leaves the old one. False unless all went well. */
MUST_CHECK bool output_close(struct output *output, bool complete, struct error *error);

/* A stream that keeps only a hash of its bytes, which is the same on every machine. Closing gives it. */
void output_open_digest(struct output *output);
uint64_t output_close_digest(struct output *output);

/* Removes the unfinished file, if there is one. Safe in a signal handler. */
void output_abandon(void);

bool output_is_terminal(const struct output *output);

void output_flush(struct output *output);
void output_bytes(struct output *output, const char *bytes, size_t count);
void output_format(struct output *output, const char *format, ...) PRINTF_LIKE(2, 3);
void output_number(struct output *output, double value);
void output_spaces(struct output *output, size_t count);

/* A JSON string, with its quotes. Bytes that are not UTF-8 are taken for Latin-1. */
void output_json_text(struct output *output, const char *text);

/* A JSON number; null if it is not finite. */
void output_json_number(struct output *output, double value);

static inline void output_char(struct output *output, char c)
{
    if (output->used == OUTPUT_BUFFER)
        output_flush(output);
    output->buffer[output->used++] = c;
}

static inline void output_text(struct output *output, const char *text)
{
    output_bytes(output, text, strlen(text));
}

/* The bytes written so far, before compression: for wrapping lines. */
static inline size_t output_position(const struct output *output)
{
    return output->flushed + output->used;
}

#endif
