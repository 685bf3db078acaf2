/*
 * lib/io has the streams that every reader and writer uses, their encodings, JSON, and the records of shards.
 *
 * A buffered input stream: a file or standard input, gzipped or not.
 *
 * A failed read is recorded in the error given to input_open and looks like the end of the stream. As the
 * first fault recorded wins, a parser that then finds its input cut short does not hide the cause.
 */
#ifndef MOP_IO_INPUT_H
#define MOP_IO_INPUT_H

#include <stdbool.h>
#include <stddef.h>

#include "base/context.h"
#include "base/error.h"

struct input {
    const char *name;              /* for messages; borrowed from the path */
    const struct context *context; /* for warnings */
    struct error *error;           /* where every reader of this stream reports */
    size_t line;                   /* the number of the last line taken */
    char *at, *end;                /* the unread bytes in the buffer; *end is NUL */
    bool unterminated;             /* the last line taken had no line end */
    const char *line_end;          /* otherwise, which it had */
    const struct dialect *dialect; /* what the user said of it; NULL if the tool has no such options */

    char *buffer;
    size_t capacity;
    struct gzFile_s *file;
    struct decoder *decoder;
    char *mended; /* the last line that was not UTF-8 */
    bool exhausted, examined, warned;
};

/* Opens `path`, or standard input for "-" or NULL. Close the stream even if this fails. */
MUST_CHECK bool input_open(struct input *input, const char *path, const struct context *context,
                           struct error *error);

/* Opens a copy of the next `length` unread bytes, which must be buffered, to look ahead in. */
void input_open_copy(struct input *copy, const struct input *input, size_t length, struct error *error);

/* False if any fault has been recorded. */
MUST_CHECK bool input_close(struct input *input);

/* Buffers at least `count` unread bytes, if there are so many, and returns how many there are. Moves them. */
size_t input_fill(struct input *input, size_t count);

/*
 * Call it first on what may be text. Skips a byte-order mark, and from then on gives UTF-8 for UTF-16, UTF-32
 * or the dialect's encoding. Binary formats are left alone, and a second call does nothing.
 */
void input_skip_mark(struct input *input);

/*
 * Takes the next line, without its LF, CRLF or CR. The caller may change it; it lasts until the next read.
 * It is UTF-8: other bytes are taken for Windows-1252, with one warning.
 * NULL at the end, and on a fault: a NUL byte in the line is one.
 */
char *input_line(struct input *input);

static inline bool input_failed(const struct input *input)
{
    return input->error->fault != FAULT_NONE;
}

/* Records a fault at the last line taken. */
#define input_fail(input, ...) fail_at((input)->error, (input)->name, (input)->line, __VA_ARGS__)

#endif
