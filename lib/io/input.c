#include "io/input.h"

#include <errno.h>
#include <fcntl.h>
#include <iconv.h>
#include <stdint.h>
#include <unistd.h>
#include <zlib.h>

#include "base/context.h"
#include "base/text.h"
#include "io/dialect.h"
#include "io/encoding.h"

enum { CHUNK = 1 << 16, LONGEST_LINE = 1 << 30 };

/* See LIMITS in mop(7). Real data shrinks some tens of times under gzip, and a bomb a thousand. */
enum { MOST_HELD = INT32_MAX, FREELY_INFLATED = 1 << 28, MOST_INFLATION = 300 };
static const int64_t MOST_INFLATED = INT64_C(1) << 34;

struct decoder {
    iconv_t converter;
    char *encoding;
    VECTOR(char) raw; /* read, and not yet converted */
};

bool input_open(struct input *input, const char *path, const struct context *context, struct error *error)
{
    bool standard = !path || text_equal(path, "-");
    *input = (struct input){
        .name = standard ? "standard input" : path, .context = context, .error = error, .exhausted = true};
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

void input_open_copy(struct input *copy, const struct input *input, size_t length, struct error *error)
{
    *copy = (struct input){
        .name = input->name, .context = input->context, .error = error, .exhausted = true, .warned = true};
    copy->at = copy->buffer = text_copy_part(input->at, length);
    copy->end = copy->at + length;
}

bool input_close(struct input *input)
{
    if (input->decoder) {
        iconv_close(input->decoder->converter);
        free(input->decoder->encoding);
        free(input->decoder->raw.items);
    }
    free(input->decoder);
    free(input->mended);
    input->decoder = NULL;
    if (input->file)
        gzclose_r(input->file);
    free(input->buffer);
    input->file = NULL;
    input->mended = input->buffer = input->at = input->end = NULL;
    return !input_failed(input);
}

static void finish_reading(struct input *input)
{
    int cause = errno, status = Z_OK;
    gzerror(input->file, &status);
    if (status == Z_ERRNO)
        input_fail(input, "cannot read: %s", strerror(cause));
    else if (status == Z_BUF_ERROR)
        input_fail(input, "the gzip stream is cut off; copy or compress the file again");
    else if (status != Z_OK)
        input_fail(input, "the gzip stream is damaged; copy or compress the file again");
}

/* A pipe does not tell how much has come through it, so there only the size counts. */
static bool is_bomb(const struct input *input)
{
    int64_t inflated = gztell(input->file);
    if (inflated < FREELY_INFLATED || gzdirect(input->file))
        return false;
    int64_t packed = gzoffset(input->file);
    return inflated > MOST_INFLATED || (packed > 0 && inflated / packed > MOST_INFLATION);
}

/* Reads up to CHUNK bytes; none at the end. */
static size_t read_chunk(struct input *input, char *to)
{
    if (is_bomb(input))
        return input_fail(input,
                          "the gzip stream unpacks to over 16 GiB, or 300 times its size; if that is right, "
                          "pipe it through 'gzip -d'"),
               0;
    int got = gzread(input->file, to, CHUNK);
    if (got <= 0)
        finish_reading(input);
    return (size_t)MAX(got, 0);
}

/* `end` is where the good text in the buffer stops. */
static void fail_to_decode(struct input *input, const char *end)
{
    size_t line = input->line + 1;
    for (const char *at = input->buffer; at < end; at++)
        line += *at == '\n';
    fail_at(input->error, input->name, line, "not valid %s; the file is cut off, or in another encoding",
            input->decoder->encoding);
}

/* The same, through the decoder. */
static size_t decode_chunk(struct input *input, char *start)
{
    struct decoder *decoder = input->decoder;
    char *to = start;
    for (size_t room = CHUNK, got = 1; to == start && got;) {
        if (decoder->raw.count < CHUNK) {
            RESERVE(decoder->raw, decoder->raw.count + CHUNK);
            decoder->raw.count += got = read_chunk(input, decoder->raw.items + decoder->raw.count);
        }
        char *from = decoder->raw.items;
        bool invalid = iconv(decoder->converter, &from, &decoder->raw.count, &to, &room) == (size_t)-1 &&
                       errno == EILSEQ;
        memmove(decoder->raw.items, from, decoder->raw.count);
        if (invalid || (to == start && !got && decoder->raw.count))
            return fail_to_decode(input, to), 0;
    }
    return (size_t)(to - start);
}

size_t input_fill(struct input *input, size_t count)
{
    size_t unread = (size_t)(input->end - input->at);
    while (unread < count && !input->exhausted) {
        if (input->at != input->buffer)
            memmove(input->buffer, input->at, unread);
        if (input->capacity <= unread + CHUNK)
            input->buffer = memory_grow(input->buffer, &input->capacity, unread + CHUNK + 1, 1);
        size_t got = 0;
        if (unread > MOST_HELD)
            input_fail(input, "over 2 GiB would have to be held at once; is this the right file?");
        else
            got = (input->decoder ? decode_chunk : read_chunk)(input, input->buffer + unread);
        input->exhausted = !got;
        unread += got;
        input->at = input->buffer;
        input->end = input->buffer + unread;
        *input->end = '\0';
    }
    return unread;
}

/* Hands the unread bytes back to a new decoder. */
static void start_decoding(struct input *input, const char *encoding)
{
    iconv_t converter = iconv_open("UTF-8", encoding);
    if ((intptr_t)converter == -1) {
        fail_as(input->error, FAULT_USAGE, "there is no encoding '%s'; 'iconv -l' lists them", encoding);
        return;
    }
    size_t unread = (size_t)(input->end - input->at);
    input->decoder = NEW(struct decoder, 1);
    *input->decoder =
        (struct decoder){converter, text_copy(encoding), {text_copy_part(input->at, unread), unread, unread}};
    input->at = input->end;
    input->exhausted = input_failed(input);
}

void input_skip_mark(struct input *input)
{
    if (input->examined)
        return;
    input->examined = true;
    size_t length = input_fill(input, ENCODING_SAMPLE), mark = 0;
    const char *encoding = encoding_detect(input->at, length, &mark);
    input->at += mark;
    if (encoding && !text_equal(encoding, "UTF-8"))
        start_decoding(input, encoding);
    else if (!encoding && input->dialect && input->dialect->encoding)
        start_decoding(input, input->dialect->encoding);
}

static char *mend_line(struct input *input, const char *line)
{
    if (!input->warned)
        notice(input->context, NOTICE_WARNING,
               "%s:%zu: not UTF-8, so read as Windows-1252; if that is wrong, %s", input->name, input->line,
               input->dialect ? "give --encoding" : "save the file as UTF-8");
    input->warned = true;
    free(input->mended);
    return input->mended = encoding_mend(line);
}

char *input_line(struct input *input)
{
    /* The search stops at a NUL too: the end of the buffer, or a fault. */
    size_t length = strcspn(input->at, "\r\n");
    while (input->at + length == input->end && length <= LONGEST_LINE &&
           input_fill(input, length + 1) > length)
        length += strcspn(input->at + length, "\r\n");
    if (input->at[length] == '\r')
        input_fill(input, length + 2);

    char *line = input->at, *end = line + length;
    if (line == input->end || input_failed(input))
        return NULL;
    input->line++;
    if (length > LONGEST_LINE)
        return input_fail(input, "the line is longer than 1 GiB"), NULL;
    input->unterminated = end == input->end;
    if (!input->unterminated && !*end)
        return input_fail(input, "a NUL byte, where text is expected; save the file as UTF-8 text"), NULL;

    bool pair = *end == '\r' && end[1] == '\n';
    input->line_end = pair ? "\r\n" : *end == '\r' ? "\r" : "\n";
    input->at = end + !input->unterminated + pair;
    *end = '\0';
    return encoding_is_utf8(line, length) ? line : mend_line(input, line);
}
