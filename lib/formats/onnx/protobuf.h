/*
 * The wire format of Protocol Buffers, read in place. A fault is recorded in the input's error, with the
 * number of its byte, and ends every loop.
 *
 * protobuf-c would need a copy of each schema, and does not say where or why a file is bad.
 */
#ifndef MOP_FORMATS_ONNX_PROTOBUF_H
#define MOP_FORMATS_ONNX_PROTOBUF_H

#include <stdint.h>

#include "base/number.h"
#include "io/input.h"

/* The unread part of a message. It points into the input's buffer. */
struct protobuf {
    struct input *input;
    const char *at, *end;
};

enum protobuf_wire { PROTOBUF_VARINT, PROTOBUF_FIXED64, PROTOBUF_BYTES, PROTOBUF_FIXED32 = 5 };

struct protobuf_field {
    uint64_t number;
    enum protobuf_wire wire;
    struct protobuf content; /* without its tag and length */
};

/* How numbers are stored: as signed varints, or little-endian at a fixed size. */
enum protobuf_type {
    PROTOBUF_WHOLE,
    PROTOBUF_FLOAT,
    PROTOBUF_DOUBLE,
    PROTOBUF_UINT8,
    PROTOBUF_INT32,
    PROTOBUF_INT64
};

/* Buffers all of the input, which must not be read in any other way afterwards. */
struct protobuf protobuf_open(struct input *input);

/* Takes the next field. False at the end of the message. */
bool protobuf_next(struct protobuf *message, struct protobuf_field *field);

/* These take a field's value. If it is of another type, that is a fault and the value is empty. */
struct protobuf protobuf_message(const struct protobuf_field *field);
int64_t protobuf_whole(const struct protobuf_field *field);

/* Replaces `*text`, which is NULL or allocated. The caller frees it. */
void protobuf_text(const struct protobuf_field *field, char **text);

/* Appends one number, or a packed run of them. */
void protobuf_numbers(const struct protobuf_field *field, enum protobuf_type type, number_list *numbers);

#endif
