#include "io/output.h"

#include <errno.h>
#include <fcntl.h>
#include <math.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdio.h>
#include <sys/stat.h>
#include <unistd.h>
#include <zlib.h>

#include "base/number.h"
#include "base/random.h"
#include "base/text.h"

static _Atomic(const char *) unfinished;

void output_abandon(void)
{
    const char *path = unfinished;
    if (path)
        unlink(path);
}

static mode_t creation_mask;

static void read_creation_mask(void)
{
    creation_mask = umask(0);
    umask(creation_mask);
}

/* The mask can be read only by changing it, which two threads must not do at once. */
static mode_t default_mode(void)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, read_creation_mask);
    return 0666 & ~creation_mask;
}

/* A regular file is written beside its place, links followed. Devices and pipes are written directly. */
static int open_file(struct output *output, const char *path)
{
    struct stat old;
    bool exists = stat(path, &old) == 0;
    if ((exists && !S_ISREG(old.st_mode)) || text_equal(path, "/dev/stdout") || text_starts(path, "/dev/fd/"))
        return open(path, O_WRONLY | O_APPEND);
    if (exists && access(path, W_OK) != 0)
        return -1;

    output->target = exists ? realpath(path, NULL) : text_copy(path);
    if (!output->target)
        return -1;
    const char *slash = strrchr(output->target, '/');
    output->temporary =
        text_format("%.*s.mop-XXXXXX", slash ? (int)(slash + 1 - output->target) : 0, output->target);
    int descriptor = mkstemp(output->temporary);
    if (descriptor >= 0) {
        unfinished = output->temporary;
        fchmod(descriptor, exists ? old.st_mode & 0777 : default_mode());
    }
    return descriptor;
}

static void release(struct output *output)
{
    if (output->temporary)
        unfinished = NULL;
    free(output->temporary);
    free(output->target);
    free(output->buffer);
}

bool output_open(struct output *output, const char *path, struct error *error)
{
    bool standard = !path || text_equal(path, "-");
    *output = (struct output){.name = standard ? "standard output" : path};
    output->descriptor = standard ? dup(STDOUT_FILENO) : open_file(output, path);
    if (output->descriptor < 0) {
        fail_at(error, output->name, 0, "cannot write: %s", strerror(errno));
        release(output);
        return false;
    }
    if (!standard && text_ends(path, ".gz")) {
        output->gzip = gzdopen(output->descriptor, "wb");
        output->failure = output->gzip ? 0 : ENOMEM;
    }
    output->buffer = memory_resize(NULL, OUTPUT_BUFFER, 1);
    return true;
}

static void note_failure(struct output *output)
{
    if (!output->failure)
        output->failure = errno ? errno : EIO;
}

void output_open_digest(struct output *output)
{
    *output = (struct output){.descriptor = -1, .buffer = memory_resize(NULL, OUTPUT_BUFFER, 1)};
}

uint64_t output_close_digest(struct output *output)
{
    output_flush(output);
    release(output);
    return random_mix(output->digest);
}

void output_flush(struct output *output)
{
    for (size_t i = 0; output->descriptor < 0 && i < output->used; i++)
        output->digest = (output->digest ^ (unsigned char)output->buffer[i]) * UINT64_C(0x100000001B3) + 1;
    for (size_t done = 0; output->descriptor >= 0 && done < output->used && !output->failure;) {
        const char *rest = output->buffer + done;
        size_t count = output->used - done;
        errno = 0;
        ssize_t written = output->gzip ? gzwrite(output->gzip, rest, (unsigned)count)
                                       : write(output->descriptor, rest, count);
        if (written > 0)
            done += (size_t)written;
        else if (errno != EINTR || output->gzip)
            note_failure(output);
    }
    output->flushed += output->used;
    output->used = 0;
}

bool output_close(struct output *output, bool complete, struct error *error)
{
    if (complete)
        output_flush(output);
    if (output->gzip ? gzclose_w(output->gzip) != Z_OK : close(output->descriptor) != 0)
        note_failure(output);
    if (output->temporary && complete && !output->failure && rename(output->temporary, output->target) != 0)
        note_failure(output);
    if (output->temporary && (!complete || output->failure))
        unlink(output->temporary);
    if (output->failure)
        fail_at(error, output->name, 0, "cannot write: %s", strerror(output->failure));
    release(output);
    return complete && !output->failure;
}

bool output_is_terminal(const struct output *output)
{
    return isatty(output->descriptor);
}

void output_bytes(struct output *output, const char *bytes, size_t count)
{
    while (count) {
        if (output->used == OUTPUT_BUFFER)
            output_flush(output);
        size_t part = MIN(count, OUTPUT_BUFFER - output->used);
        memcpy(output->buffer + output->used, bytes, part);
        output->used += part, bytes += part, count -= part;
    }
}

void output_format(struct output *output, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    char *text = text_vformat(format, arguments);
    va_end(arguments);
    output_text(output, text);
    free(text);
}

void output_number(struct output *output, double value)
{
    if (OUTPUT_BUFFER - output->used < NUMBER_SIZE)
        output_flush(output);
    output->used += number_format(value, output->buffer + output->used);
}

void output_spaces(struct output *output, size_t count)
{
    while (count--)
        output_char(output, ' ');
}

void output_json_text(struct output *output, const char *text)
{
    output_char(output, '"');
    while (*text) {
        size_t length = text_sequence_length(text);
        if (*text == '"' || *text == '\\')
            output_char(output, '\\');
        if (length == 0 || (unsigned char)*text < ' ' || *text == 0x7F)
            output_format(output, "\\u%04x", (unsigned char)*text);
        else
            output_bytes(output, text, length);
        text += MAX(length, 1);
    }
    output_char(output, '"');
}

void output_json_number(struct output *output, double value)
{
    if (isfinite(value))
        output_number(output, value);
    else
        output_text(output, "null");
}
