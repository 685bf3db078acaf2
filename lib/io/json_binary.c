/*
 * UBJSON. A value is a marker of its type and a big-endian payload. A container may state its count, and
 * then has no closing bracket; with the count it may state one type for all its values, which lose their
 * markers. No count is trusted: memory grows only with the bytes that are really there.
 */
#include <stdint.h>

#include "io/json_syntax.h"

enum { UNCOUNTED = -1 };

struct ubjson_frame {
    int64_t left; /* values not yet moved to, or UNCOUNTED */
    int type;     /* of all values, or 0 */
};

bool ubjson_starts(const char *start)
{
    return start[0] == '{' && start[1] && strchr("iUIlL$#", start[1]);
}

static bool unexpected(struct json *json, const char *expected)
{
    if (json_peek_byte(json) < 0)
        return json_fail(json, "the UBJSON is cut off; save or copy the file again");
    return json_fail(json, "expected %s in the UBJSON; save the file again, or copy it as binary", expected);
}

static bool accept(struct json *json, int byte)
{
    bool there = json_peek_byte(json) == byte;
    json_advance(json, there);
    return there;
}

/* 0 for a type that is not a number. */
static size_t width_of(int type)
{
    switch (type) {
    case 'i':
    case 'U':
        return 1;
    case 'I':
    case 'u':
        return 2;
    case 'l':
    case 'm':
    case 'd':
        return 4;
    case 'L':
    case 'M':
    case 'D':
        return 8;
    default:
        return 0;
    }
}

static inline uint32_t four_bytes(const unsigned char *at)
{
    return (uint32_t)at[0] << 24 | (uint32_t)at[1] << 16 | (uint32_t)at[2] << 8 | at[3];
}

static inline double decode(int type, const char *payload)
{
    const unsigned char *at = (const unsigned char *)payload;
    union {
        uint32_t narrow;
        uint64_t wide;
        float single;
        double real;
    } bits;
    switch (type) {
    case 'i':
        return (int8_t)at[0];
    case 'U':
        return at[0];
    case 'I':
        return (int16_t)(at[0] << 8 | at[1]);
    case 'u':
        return at[0] << 8 | at[1];
    case 'l':
        return (int32_t)four_bytes(at);
    case 'm':
        return four_bytes(at);
    case 'd':
        bits.narrow = four_bytes(at);
        return bits.single;
    default:
        bits.wide = (uint64_t)four_bytes(at) << 32 | four_bytes(at + 4);
        return type == 'D' ? bits.real : type == 'M' ? (double)bits.wide : (double)(int64_t)bits.wide;
    }
}

static double take_payload(struct json *json, int type)
{
    size_t width = width_of(type), left = input_fill(json->input, width);
    json_advance(json, MIN(width, left));
    return left < width ? unexpected(json, "a number") : decode(type, json->input->at - width);
}

static int64_t take_count(struct json *json)
{
    int type = json_peek_byte(json);
    if (!width_of(type) || type == 'd' || type == 'D')
        return unexpected(json, "a length");
    json_advance(json, 1);
    double count = take_payload(json, type);
    return count >= 0 && count <= 0x1p53 ? (int64_t)count : unexpected(json, "a possible length");
}

static int shared_type(const struct json *json)
{
    return json->frames.count ? LAST(json->frames).type : 0;
}

static int peek_type(struct json *json)
{
    return shared_type(json) && json_ok(json) ? shared_type(json) : json_peek_byte(json);
}

static void take_type(struct json *json)
{
    json_advance(json, !shared_type(json));
}

static enum json_kind peek(struct json *json)
{
    switch (peek_type(json)) {
    case -1:
        return JSON_END;
    case '{':
        return JSON_OBJECT;
    case '[':
        return JSON_ARRAY;
    case 'S':
    case 'C':
        return JSON_TEXT;
    case 'Z':
        return JSON_NULL;
    case 'T':
    case 'F':
        return JSON_BOOLEAN;
    default:
        return JSON_NUMBER;
    }
}

static void take_bytes(struct json *json, int64_t count)
{
    struct input *input = json->input;
    while (count > 0 && json_peek_byte(json) > 0) {
        size_t length = strnlen(input->at, (size_t)MIN(count, input->end - input->at));
        RESERVE(json->text, json->text.count + length);
        memcpy(json->text.items + json->text.count, input->at, length);
        json->text.count += length;
        json_advance(json, length);
        count -= (int64_t)length;
    }
    if (count > 0)
        unexpected(json, "a string without NUL");
}

static void text(struct json *json)
{
    int type = peek_type(json);
    if (type != 'S' && type != 'C') {
        unexpected(json, "a string");
        return;
    }
    take_type(json);
    take_bytes(json, type == 'C' ? 1 : take_count(json));
}

/* A shared type must have a payload, or a few bytes could claim any number of values. */
static struct ubjson_frame take_header(struct json *json)
{
    struct ubjson_frame frame = {UNCOUNTED, 0};
    if (accept(json, '$')) {
        frame.type = json_peek_byte(json);
        if (width_of(frame.type) || frame.type == 'S' || frame.type == 'C')
            json_advance(json, 1);
        else
            unexpected(json, "the type of a number or a string");
    }
    if (accept(json, '#'))
        frame.left = take_count(json);
    else if (frame.type)
        unexpected(json, "a count");
    return frame;
}

static void enter(struct json *json, enum json_kind container)
{
    if (peek(json) != container) {
        unexpected(json, container == JSON_OBJECT ? "an object" : "an array");
        return;
    }
    take_type(json);
    PUSH(json->frames, take_header(json));
}

static bool next(struct json *json, enum json_kind container)
{
    struct ubjson_frame *frame = &LAST(json->frames);
    if (frame->left == UNCOUNTED ? accept(json, container == JSON_OBJECT ? '}' : ']') : !frame->left--) {
        json->frames.count--;
        return false;
    }
    if (container == JSON_OBJECT)
        take_bytes(json, take_count(json));
    return true;
}

static void null(struct json *json)
{
    take_type(json);
}

static double number(struct json *json, bool single)
{
    int type = peek_type(json);
    if (!width_of(type) && type != 'T' && type != 'F')
        return unexpected(json, "a number");
    take_type(json);
    double value = width_of(type) ? take_payload(json, type) : type == 'T';
    return single ? number_to_single(value) : value;
}

static void run(struct json *json, number_list *numbers, bool single)
{
    struct ubjson_frame *frame = &LAST(json->frames);
    size_t width = width_of(frame->type);
    if (!width)
        return;
    const char *at = json->input->at;
    size_t count = MIN((size_t)frame->left, (size_t)(json->input->end - at) / width);
    if (numbers) {
        RESERVE(*numbers, numbers->count + count);
        for (size_t i = 0; i < count; i++) {
            double value = decode(frame->type, at + i * width);
            numbers->items[numbers->count++] = single ? number_to_single(value) : value;
        }
    }
    frame->left -= (int64_t)count;
    json_advance(json, count * width);
}

const struct json_syntax JSON_BINARY = {peek, enter, next, number, text, null, run};
