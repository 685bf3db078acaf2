#include "base/input.h"

#include <errno.h>
#include <fcntl.h>
#include <unistd.h>
#include <zlib.h>

#include "base/text.h"

enum { CHUNK = 1 << 16, LONGEST_LINE = 1 << 30 };

bool input_open(struct input *input, const char *path, struct error *error)
{
    bool standard = !path || text_equal(path, "-");
    *input = (struct input){.name = standard ? "standard input" : path, .error = error, .exhausted = true};
    input->at = input->end = input->buffer = memory_grow(NULL, &input->capacity, CHUNK, 1);
    *input->end = '\0';

    int descriptor = standard ? dup(STDIN_FILENO) : open(path, O_RDONLY);
    if (descriptor < 0)
        return input_fail(input, "cannot open: %s", strerror(errno));
    input->file = gzdopen(descriptor, "rb");
    if (!input->file) {
        close(descriptor);
        return input_fail(input, "cannot open: out of memory");
    }
    gzbuffer(input->file, CHUNK / 2);
    input->exhausted = false;
    return true;
}

bool input_close(struct input *input)
{
    if (input->file)
        gzclose_r(input->file);
    free(input->buffer);
    input->file = NULL;
    input->buffer = input->at = input->end = NULL;
    return !input_failed(input);
}

static void finish_reading(struct input *input)
{
    int cause = errno, status = Z_OK;
    gzerror(input->file, &status);
    input->exhausted = true;
    if (status == Z_ERRNO)
        input_fail(input, "cannot read: %s", strerror(cause));
    else if (status == Z_BUF_ERROR)
        input_fail(input, "the gzip stream is cut off; copy or compress the file again");
    else if (status != Z_OK)
        input_fail(input, "the gzip stream is damaged; copy or compress the file again");
}

size_t input_fill(struct input *input, size_t count)
{
    size_t unread = (size_t)(input->end - input->at);
    while (unread < count && !input->exhausted) {
        if (input->at != input->buffer)
            memmove(input->buffer, input->at, unread);
        if (input->capacity <= unread + CHUNK)
            input->buffer = memory_grow(input->buffer, &input->capacity, unread + CHUNK + 1, 1);
        int got = gzread(input->file, input->buffer + unread, CHUNK);
        if (got > 0)
            unread += (size_t)got;
        else
            finish_reading(input);
        input->at = input->buffer;
        input->end = input->buffer + unread;
        *input->end = '\0';
    }
    return unread;
}

void input_skip_mark(struct input *input)
{
    if (input_fill(input, 3) >= 3 && memcmp(input->at, "\xEF\xBB\xBF", 3) == 0)
        input->at += 3;
}

char *input_line(struct input *input)
{
    /* The search stops at a NUL too: the end of the buffer, or a fault. */
    size_t length = strcspn(input->at, "\n");
    while (input->at + length == input->end && length <= LONGEST_LINE &&
           input_fill(input, length + 1) > length)
        length += strcspn(input->at + length, "\n");

    char *line = input->at, *end = line + length;
    if (line == input->end || input_failed(input))
        return NULL;
    input->line++;
    if (length > LONGEST_LINE)
        return input_fail(input, "the line is longer than 1 GiB"), NULL;
    input->unterminated = end == input->end;
    if (!input->unterminated && *end != '\n')
        return input_fail(input, "a NUL byte, where text is expected; save the file as UTF-8 text"), NULL;

    input->at = end + !input->unterminated;
    end -= end > line && end[-1] == '\r';
    *end = '\0';
    return line;
}
