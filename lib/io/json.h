/*
 * A streaming reader of JSON and of its binary form, UBJSON, driven by the caller:
 *
 *     json_enter_object(json);
 *     while (json_next_key(json))
 *         if (json_key_is(json, "depth")) depth = json_number(json); else json_skip(json);
 *
 * A fault is recorded in the input's error. After it every loop ends and every value is zero, so one check
 * of json_ok at the end is enough.
 *
 * The JSON libraries either hold the whole document or refuse XGBoost's bare NaN and Infinity.
 */
#ifndef MOP_IO_JSON_H
#define MOP_IO_JSON_H

#include <stdbool.h>

#include "base/memory.h"
#include "base/number.h"
#include "base/text.h"
#include "io/input.h"

enum json_kind { JSON_END, JSON_NULL, JSON_BOOLEAN, JSON_NUMBER, JSON_TEXT, JSON_ARRAY, JSON_OBJECT };

struct json {
    struct input *input;
    VECTOR(char) text;   /* the last key or string */
    size_t line, column; /* UBJSON has no lines: it stays at line 0, and the column counts bytes */

    const struct json_syntax *syntax;
    const struct json *outer; /* the document that holds this one in a string */
    size_t depth;
    bool warned;                        /* of text that is not UTF-8 */
    bool at_start;                      /* of an array or object of text */
    VECTOR(struct ubjson_frame) frames; /* the open containers of UBJSON */
};

/* Tells the two forms apart by their first bytes. */
void json_open(struct json *json, struct input *input);

/*
 * Opens the document that is written in the string just read from `outer`. `input` is storage for the
 * while, and needs no closing. Read nothing more from `outer` until `json` is closed.
 */
void json_open_string(struct json *json, struct input *input, const struct json *outer);

/* Checks that nothing follows the document, and returns json_ok. */
MUST_CHECK bool json_close(struct json *json);

static inline bool json_ok(const struct json *json)
{
    return !input_failed(json->input);
}

/* Records a fault at the current line and column. Always false. */
bool json_fail(struct json *json, const char *format, ...) PRINTF_LIKE(2, 3);

/* Ends a message about a document that parses, and that its library cannot have written. */
#define JSON_DAMAGED "; the file is damaged, so save or copy it again"

/* The kind of the next value, which stays unread. */
enum json_kind json_peek(struct json *json);

void json_enter_object(struct json *json);
void json_enter_array(struct json *json);

/* Moves to the next member or item, which the caller must read or skip. False on leaving the container. */
bool json_next_key(struct json *json);
bool json_next_item(struct json *json);

bool json_key_is(const struct json *json, const char *key);

/* Also takes true and false, as 1 and 0. */
double json_number(struct json *json);
long json_whole(struct json *json, long least, long most);

/* The nearest single-precision number, which rounding the nearest double does not always give. */
double json_single(struct json *json);

/* The string lasts until the next read. */
const char *json_text(struct json *json);

/* Frees `*text`, and puts a copy of the string there. */
void json_replace_text(struct json *json, char **text);

void json_skip(struct json *json);

/* Replaces the contents of `numbers` by an array's. */
void json_numbers(struct json *json, number_list *numbers);
void json_singles(struct json *json, number_list *numbers);

/* Replaces the contents of `labels` by an array's: strings, or numbers and Booleans as Python spells them. */
void json_labels(struct json *json, text_list *labels);

/* For telling formats apart: whether the first `length` bytes of a document, and a NUL, show this key. */
bool json_shows_key(const char *start, size_t length, const char *key);

#endif
