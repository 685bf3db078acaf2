/* JSON as text, with the bare NaN and Infinity that XGBoost and Python write. */
#include <float.h>
#include <math.h>
#include <stdint.h>

#include "io/json_syntax.h"

enum { LONGEST_NUMBER = 512 };

static int skip_space(struct json *json)
{
    int c = json_peek_byte(json);
    for (; c == ' ' || c == '\n' || c == '\r' || c == '\t'; c = json_peek_byte(json)) {
        json_advance(json, 1);
        if (c == '\n')
            json->line++, json->column = 1;
        json_advance(json, strspn(json->input->at, " "));
    }
    return c;
}

static inline int peek_token(struct json *json)
{
    int c = (unsigned char)*json->input->at;
    return c > ' ' && json_ok(json) ? c : skip_space(json);
}

/* A file that ends within a word, a number or an escape is cut off rather than misspelt. */
static bool unexpected(struct json *json, const char *expected)
{
    size_t left = input_fill(json->input, TEXT_LONGEST_ESCAPE);
    if (left < TEXT_LONGEST_ESCAPE && strcspn(json->input->at, "]}\n") == left)
        return json_fail(json, "the JSON is cut off; save or copy the file again");
    return json_fail(json, "expected %s, found '%.12s'", expected, json->input->at);
}

static bool expect(struct json *json, char c, const char *expected)
{
    if (peek_token(json) != c)
        return unexpected(json, expected);
    json_advance(json, 1);
    return true;
}

static enum json_kind peek(struct json *json)
{
    switch (peek_token(json)) {
    case -1:
        return JSON_END;
    case '{':
        return JSON_OBJECT;
    case '[':
        return JSON_ARRAY;
    case '"':
        return JSON_TEXT;
    case 'n':
        input_fill(json->input, 2);
        return json->input->at[1] == 'a' ? JSON_NUMBER : JSON_NULL;
    case 't':
    case 'f':
        return JSON_BOOLEAN;
    default:
        return JSON_NUMBER;
    }
}

/* Reads the escape at the input, and returns its length; 0 if it is none. */
static size_t take_escape(struct json *json)
{
    input_fill(json->input, TEXT_LONGEST_ESCAPE);
    RESERVE(json->text, json->text.count + 4);
    const char *at = json->input->at;
    size_t length = text_unescape(&at, json->text.items + json->text.count);
    json->text.count += length;
    json_advance(json, (size_t)(at - json->input->at));
    return length;
}

/* Copies the buffered bytes that stand for themselves, and returns their number. */
static size_t take_literal(struct json *json)
{
    const char *at = json->input->at;
    size_t length = 0;
    while ((unsigned char)at[length] >= ' ' && at[length] != '"' && at[length] != '\\')
        length++;
    RESERVE(json->text, json->text.count + length);
    memcpy(json->text.items + json->text.count, at, length);
    json->text.count += length;
    json_advance(json, length);
    return length;
}

static void text(struct json *json)
{
    bool ok = expect(json, '"', "a string");
    for (int c = json_peek_byte(json); ok && c != '"'; c = json_peek_byte(json)) {
        if (c == '\\')
            ok = take_escape(json) || unexpected(json, "an escape other than NUL");
        else
            ok = take_literal(json) || unexpected(json, "the end of the string");
    }
    json_advance(json, ok);
}

static void enter(struct json *json, enum json_kind container)
{
    if (container == JSON_OBJECT)
        expect(json, '{', "an object");
    else
        expect(json, '[', "an array");
    json->at_start = true;
}

static bool next(struct json *json, enum json_kind container)
{
    bool first = json->at_start, object = container == JSON_OBJECT;
    json->at_start = false;
    if (peek_token(json) == (object ? '}' : ']')) {
        json_advance(json, 1);
        return false;
    }
    if (!first && !expect(json, ',', object ? "',' or '}'" : "',' or ']'"))
        return false;
    if (object)
        text(json);
    return !object || expect(json, ':', "':'");
}

static bool take_word(struct json *json, const char *word)
{
    size_t length = strlen(word);
    input_fill(json->input, length);
    if (!text_starts(json->input->at, word))
        return unexpected(json, "a value");
    json_advance(json, length);
    return true;
}

static void null(struct json *json)
{
    take_word(json, "null");
}

/* Rounding twice goes wrong only if the double lies midway between two floats, as for 7.038531e-26. */
static double to_single(double value, const char *digits)
{
    enum { EXTRA_BITS = DBL_MANT_DIG - FLT_MANT_DIG };
    bool midway = number_bits(value) << (64 - EXTRA_BITS) == UINT64_C(1) << 63;
    bool normal = value == 0 || (fabs(value) >= FLT_MIN && fabs(value) <= FLT_MAX);
    return normal && !midway ? (float)value : strtof(digits, NULL);
}

static double number(struct json *json, bool single)
{
    int c = peek_token(json);
    if (c == 't' || c == 'f')
        return take_word(json, c == 't' ? "true" : "false") && c == 't';

    input_fill(json->input, LONGEST_NUMBER);
    double value = 0;
    const char *start = json->input->at, *end = c < 0 ? NULL : number_scan(start, &value);
    if (!end)
        return unexpected(json, "a number");
    json_advance(json, (size_t)(end - start));
    return single ? to_single(value, start) : value;
}

/* Most numbers in a tree are small indices, which are the same in either precision. */
static const char *scan_index(const char *at, double *value)
{
    enum { MOST_DIGITS = 7 };
    bool negative = *at == '-';
    const char *first = at + negative;
    int whole = 0;
    for (at = first; text_is_digit(*at) && at < first + MOST_DIGITS; at++)
        whole = whole * 10 + (*at - '0');
    *value = negative ? -(double)whole : whole;
    return at > first && *at == ',' ? at : NULL;
}

/* A number that a comma follows is complete, wherever the buffer ends. */
static void run(struct json *json, number_list *numbers, bool single)
{
    const char *at = json->input->at;
    for (;;) {
        double value = 0;
        const char *end = scan_index(at, &value);
        if (!end) {
            end = number_scan(at, &value);
            if (!end || *end != ',')
                break;
            value = single ? to_single(value, at) : value;
        }
        if (numbers)
            PUSH(*numbers, value);
        at = end + 1 + (end[1] == ' ');
    }
    json_advance(json, (size_t)(at - json->input->at));
}

const struct json_syntax JSON_PLAIN = {peek, enter, next, number, text, null, run};
