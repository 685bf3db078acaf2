#include "io/json.h"

#include <math.h>

#include "base/context.h"
#include "io/encoding.h"
#include "io/json_syntax.h"

enum { DEEPEST = 10000 };

void json_open(struct json *json, struct input *input)
{
    input_skip_mark(input);
    input_fill(input, 2);
    bool binary = ubjson_starts(input->at);
    *json = (struct json){
        .input = input, .line = !binary, .column = 1, .syntax = binary ? &JSON_BINARY : &JSON_PLAIN};
    PUSH(json->text, '\0');
}

void json_open_string(struct json *json, struct input *input, const struct json *outer)
{
    *input = (struct input){.name = outer->input->name,
                            .context = outer->input->context,
                            .error = outer->input->error,
                            .at = outer->text.items,
                            .end = &LAST(outer->text),
                            .exhausted = true};
    json_open(json, input);
    json->outer = outer->outer ? outer->outer : outer;
}

bool json_close(struct json *json)
{
    if (json_peek(json) != JSON_END)
        json_fail(json, "expected the end of the file, found '%.12s'", json->input->at);
    free(json->text.items);
    free(json->frames.items);
    return json_ok(json);
}

bool json_fail(struct json *json, const char *format, ...)
{
    if (!json_ok(json))
        return false;
    va_list arguments;
    va_start(arguments, format);
    char *cause = text_vformat(format, arguments);
    va_end(arguments);

    const struct json *at = json->outer ? json->outer : json;
    char *place = at->line ? text_format("%s:%zu:%zu", at->input->name, at->line, at->column)
                           : text_format("%s: byte %zu", at->input->name, at->column);
    fail_at(json->input->error, place, 0, "%s%s", json->outer ? "in the string that ends here: " : "", cause);
    free(place);
    free(cause);
    return false;
}

enum json_kind json_peek(struct json *json)
{
    return json->syntax->peek(json);
}

static void enter(struct json *json, enum json_kind container)
{
    json->syntax->enter(json, container);
    if (++json->depth > DEEPEST)
        json_fail(json, "the JSON is nested more than %d deep", DEEPEST);
}

void json_enter_object(struct json *json)
{
    enter(json, JSON_OBJECT);
}

void json_enter_array(struct json *json)
{
    enter(json, JSON_ARRAY);
}

static bool next(struct json *json, enum json_kind container)
{
    bool more = json_ok(json) && json->syntax->next(json, container) && json_ok(json);
    json->depth -= !more;
    return more;
}

bool json_next_item(struct json *json)
{
    return next(json, JSON_ARRAY);
}

bool json_next_key(struct json *json)
{
    json->text.count = 0;
    bool more = next(json, JSON_OBJECT);
    PUSH(json->text, '\0');
    return more;
}

bool json_key_is(const struct json *json, const char *key)
{
    return json->text.items[0] == key[0] && text_equal(json->text.items, key);
}

double json_number(struct json *json)
{
    return json->syntax->number(json, false);
}

double json_single(struct json *json)
{
    return json->syntax->number(json, true);
}

long json_whole(struct json *json, long least, long most)
{
    double value = json_number(json);
    if (value >= (double)least && value <= (double)most && fabs(value) <= 0x1p53 && value == floor(value))
        return (long)value;
    json_fail(json, "expected a whole number from %ld to %ld, found %s", least, most, NUMBER(value));
    return least;
}

static void read_numbers(struct json *json, number_list *numbers, bool single)
{
    numbers->count = 0;
    for (json_enter_array(json); json_next_item(json);) {
        json->syntax->run(json, numbers, single);
        PUSH(*numbers, json->syntax->number(json, single));
    }
}

void json_numbers(struct json *json, number_list *numbers)
{
    read_numbers(json, numbers, false);
}

void json_singles(struct json *json, number_list *numbers)
{
    read_numbers(json, numbers, true);
}

const char *json_text(struct json *json)
{
    json->text.count = 0;
    json->syntax->text(json);
    PUSH(json->text, '\0');
    if (!json->warned && json_ok(json) && !encoding_is_utf8(json->text.items, json->text.count - 1)) {
        notice(json->input->context, NOTICE_WARNING,
               "%s: has text that is not UTF-8, so names may be wrong; save it as UTF-8", json->input->name);
        json->warned = true;
    }
    return json->text.items;
}

void json_replace_text(struct json *json, char **text)
{
    free(*text);
    *text = text_copy(json_text(json));
}

void json_labels(struct json *json, text_list *labels)
{
    text_list_free(labels);
    for (json_enter_array(json); json_next_item(json);) {
        if (json_peek(json) == JSON_TEXT)
            PUSH(*labels, text_copy(json_text(json)));
        else if (json_peek(json) == JSON_BOOLEAN)
            PUSH(*labels, text_copy(json_number(json) != 0 ? "True" : "False"));
        else
            PUSH(*labels, text_copy(NUMBER(json_number(json))));
    }
}

void json_skip(struct json *json)
{
    switch (json_peek(json)) {
    case JSON_OBJECT:
        for (json_enter_object(json); json_next_key(json);)
            json_skip(json);
        break;
    case JSON_ARRAY:
        for (json_enter_array(json); json_next_item(json);) {
            json->syntax->run(json, NULL, false);
            json_skip(json);
        }
        break;
    case JSON_TEXT:
        json->text.count = 0;
        json->syntax->text(json);
        PUSH(json->text, '\0');
        break;
    case JSON_NULL:
        json->syntax->null(json);
        break;
    default:
        json_number(json);
    }
}

bool json_shows_key(const char *start, size_t length, const char *key)
{
    static const char SPACE[] = " \t\r\n";
    bool binary = ubjson_starts(start);
    char first = start[strspn(start, SPACE)];
    if (first != '{' && first != '[')
        return false;
    size_t size = strlen(key);
    for (const char *at = start + 1; at + size < start + length; at++) {
        if (*at != *key || memcmp(at, key, size) != 0)
            continue;
        const char *after = at + size;
        /* In UBJSON a key follows its length, whose lowest byte comes last. */
        if (binary ? (size_t)at[-1] == size
                   : at[-1] == '"' && *after == '"' && after[1 + strspn(after + 1, SPACE)] == ':')
            return true;
    }
    return false;
}
