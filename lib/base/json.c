#include "base/json.h"

#include <math.h>

#include "base/text.h"

enum { DEEPEST = 10000, LONGEST_NUMBER = 512 };

void json_open(struct json *json, struct input *input)
{
    *json = (struct json){.input = input, .line = 1, .column = 1};
    PUSH(json->text, '\0');
    input_skip_mark(input);
}

bool json_fail(struct json *json, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    char *cause = text_vformat(format, arguments);
    va_end(arguments);
    char *place = text_format("%s:%zu", json->input->name, json->line);
    fail_at(json->input->error, place, json->column, "%s", cause);
    free(place);
    free(cause);
    return false;
}

static void advance(struct json *json, size_t count)
{
    json->input->at += count;
    json->column += count;
}

/* The next byte, unread; -1 at the end or after a fault. */
static int peek_byte(struct json *json)
{
    struct input *input = json->input;
    return (input->at < input->end || input_fill(input, 1)) && json_ok(json) ? (unsigned char)*input->at : -1;
}

static int peek_token(struct json *json)
{
    int c = peek_byte(json);
    for (; c == ' ' || c == '\n' || c == '\r' || c == '\t'; c = peek_byte(json)) {
        advance(json, 1);
        if (c == '\n')
            json->line++, json->column = 1;
    }
    return c;
}

static bool unexpected(struct json *json, const char *expected)
{
    if (peek_byte(json) < 0)
        return json_fail(json, "the JSON is cut off; save or copy the file again");
    return json_fail(json, "expected %s, found '%.12s'", expected, json->input->at);
}

static bool expect(struct json *json, char c, const char *expected)
{
    if (peek_token(json) != c)
        return unexpected(json, expected);
    advance(json, 1);
    return true;
}

bool json_close(struct json *json)
{
    if (peek_token(json) >= 0)
        unexpected(json, "the end of the file");
    free(json->text.items);
    return json_ok(json);
}

enum json_kind json_peek(struct json *json)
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
        return JSON_NULL;
    case 't':
    case 'f':
        return JSON_BOOLEAN;
    default:
        return JSON_NUMBER;
    }
}

static void enter(struct json *json, char bracket, const char *expected)
{
    if (expect(json, bracket, expected) && ++json->depth > DEEPEST)
        json_fail(json, "the JSON is nested more than %d deep", DEEPEST);
    json->at_start = true;
}

void json_enter_object(struct json *json)
{
    enter(json, '{', "an object");
}

void json_enter_array(struct json *json)
{
    enter(json, '[', "an array");
}

static bool next(struct json *json, char bracket, const char *expected)
{
    bool first = json->at_start;
    json->at_start = false;
    if (peek_token(json) != bracket)
        return first ? json_ok(json) : expect(json, ',', expected);
    advance(json, 1);
    json->depth--;
    return false;
}

bool json_next_item(struct json *json)
{
    return next(json, ']', "',' or ']'");
}

bool json_next_key(struct json *json)
{
    if (!next(json, '}', "',' or '}'"))
        return false;
    json_text(json);
    return expect(json, ':', "':'");
}

bool json_key_is(const struct json *json, const char *key)
{
    return text_equal(json->text.items, key);
}

static bool take_word(struct json *json, const char *word)
{
    size_t length = strlen(word);
    size_t left = input_fill(json->input, length);
    if (strncmp(json->input->at, word, MIN(left, length)) != 0)
        return unexpected(json, "a value");
    advance(json, MIN(left, length));
    return left >= length || unexpected(json, "a value");
}

double json_number(struct json *json)
{
    int c = peek_token(json);
    if (c == 't' || c == 'f')
        return take_word(json, c == 't' ? "true" : "false") && c == 't';

    input_fill(json->input, LONGEST_NUMBER);
    double value = 0;
    const char *end = c < 0 ? NULL : number_scan(json->input->at, &value);
    if (!end)
        return unexpected(json, "a number");
    advance(json, (size_t)(end - json->input->at));
    return value;
}

long json_whole(struct json *json, long least, long most)
{
    double value = json_number(json);
    if (value >= (double)least && value <= (double)most && fabs(value) <= 0x1p53 && value == floor(value))
        return (long)value;
    json_fail(json, "expected a whole number from %ld to %ld, found %s", least, most, NUMBER(value));
    return least;
}

void json_numbers(struct json *json, number_list *numbers)
{
    numbers->count = 0;
    for (json_enter_array(json); json_next_item(json);)
        PUSH(*numbers, json_number(json));
}

/* Reads the escape at the input, and returns its length; 0 if it is none. */
static size_t take_escape(struct json *json)
{
    input_fill(json->input, TEXT_LONGEST_ESCAPE);
    RESERVE(json->text, json->text.count + 4);
    const char *at = json->input->at;
    size_t length = text_unescape(&at, json->text.items + json->text.count);
    json->text.count += length;
    advance(json, (size_t)(at - json->input->at));
    return length;
}

const char *json_text(struct json *json)
{
    json->text.count = 0;
    bool ok = expect(json, '"', "a string");
    for (int c = peek_byte(json); ok && c != '"'; c = peek_byte(json)) {
        if (c == '\\') {
            ok = take_escape(json) || unexpected(json, "an escape other than NUL");
        } else if (c < ' ') {
            ok = unexpected(json, "the end of the string");
        } else {
            PUSH(json->text, (char)c);
            advance(json, 1);
        }
    }
    advance(json, ok);
    PUSH(json->text, '\0');
    return json->text.items;
}

void json_skip(struct json *json)
{
    switch (json_peek(json)) {
    case JSON_OBJECT:
        for (json_enter_object(json); json_next_key(json);)
            json_skip(json);
        break;
    case JSON_ARRAY:
        for (json_enter_array(json); json_next_item(json);)
            json_skip(json);
        break;
    case JSON_TEXT:
        json_text(json);
        break;
    case JSON_NULL:
        take_word(json, "null");
        break;
    default:
        json_number(json);
    }
}
