/* What json.c needs from each form of JSON. After a fault, no function consumes anything. */
#ifndef MOP_IO_JSON_SYNTAX_H
#define MOP_IO_JSON_SYNTAX_H

#include "io/json.h"

struct json_syntax {
    enum json_kind (*peek)(struct json *json);
    void (*enter)(struct json *json, enum json_kind container);

    /* Moves to the next value, and in an object reads its key. False on leaving, and on a fault. */
    bool (*next)(struct json *json, enum json_kind container);

    double (*number)(struct json *json, bool single);

    /* Appends the string's bytes to json->text. */
    void (*text)(struct json *json);
    void (*null)(struct json *json);

    /*
     * The fast path. At an item of an array, takes the numbers that are plain and already buffered, short
     * of the array's last, and stops at an item again. Appends them to `numbers` unless that is NULL.
     */
    void (*run)(struct json *json, number_list *numbers, bool single);
};

extern const struct json_syntax JSON_PLAIN, JSON_BINARY;

/* Whether a document that starts with these bytes, and a NUL, is a UBJSON object. */
bool ubjson_starts(const char *start);

static inline void json_advance(struct json *json, size_t count)
{
    json->input->at += count;
    json->column += count;
}

/* The next byte, unread; -1 at the end or after a fault. */
static inline int json_peek_byte(struct json *json)
{
    struct input *input = json->input;
    return (input->at < input->end || input_fill(input, 1)) && json_ok(json) ? (unsigned char)*input->at : -1;
}

#endif
