#include "formats/onnx/protobuf.h"

#include "base/text.h"

static const struct {
    size_t size;
    enum protobuf_wire wire; /* of a number that is not packed */
} TYPES[] = {
    [PROTOBUF_WHOLE] = {0, PROTOBUF_VARINT},   [PROTOBUF_FLOAT] = {4, PROTOBUF_FIXED32},
    [PROTOBUF_DOUBLE] = {8, PROTOBUF_FIXED64}, [PROTOBUF_UINT8] = {1, PROTOBUF_BYTES},
    [PROTOBUF_INT32] = {4, PROTOBUF_FIXED32},  [PROTOBUF_INT64] = {8, PROTOBUF_FIXED64},
};

static bool fail_here(const struct protobuf *message, const char *fault)
{
    struct input *input = message->input;
    return fail_at(input->error, input->name, 0, "byte %td: %s; save or copy the file again",
                   message->at - input->at, fault);
}

static bool fail_short(const struct protobuf *message)
{
    return fail_here(message, message->end == message->input->end
                                  ? "the file is cut off within this field"
                                  : "the field is longer than the message that holds it");
}

struct protobuf protobuf_open(struct input *input)
{
    input_fill(input, SIZE_MAX);
    return (struct protobuf){input, input->at, input->end};
}

static uint64_t take_varint(struct protobuf *message)
{
    uint64_t value = 0;
    for (unsigned shift = 0; shift < 64; shift += 7) {
        if (message->at == message->end)
            return fail_short(message);
        unsigned char byte = (unsigned char)*message->at++;
        value |= (uint64_t)(byte & 0x7F) << shift;
        if (byte < 0x80)
            return value;
    }
    return fail_here(message, "a number has more than 64 bits");
}

static struct protobuf take_bytes(struct protobuf *message, uint64_t count)
{
    const char *start = message->at;
    if (count > (uint64_t)(message->end - start))
        fail_short(message);
    else
        message->at += count;
    return (struct protobuf){message->input, start, message->at};
}

bool protobuf_next(struct protobuf *message, struct protobuf_field *field)
{
    if (message->at == message->end || input_failed(message->input))
        return false;
    uint64_t tag = take_varint(message);
    *field = (struct protobuf_field){tag >> 3, (enum protobuf_wire)(tag & 7), *message};
    if (field->wire == PROTOBUF_VARINT) {
        take_varint(message);
        field->content.end = message->at;
    } else if (field->wire == PROTOBUF_BYTES) {
        field->content = take_bytes(message, take_varint(message));
    } else if (field->wire == PROTOBUF_FIXED32 || field->wire == PROTOBUF_FIXED64) {
        field->content = take_bytes(message, field->wire == PROTOBUF_FIXED32 ? 4 : 8);
    } else {
        field->number = 0;
    }
    if (!field->number)
        fail_here(message, "this is not a field of a protocol buffer");
    return !input_failed(message->input);
}

static struct protobuf content_of(const struct protobuf_field *field, enum protobuf_wire wire)
{
    struct protobuf content = field->content;
    if (field->wire != wire) {
        fail_here(&content, "the field has the wrong type");
        content.end = content.at;
    }
    return content;
}

struct protobuf protobuf_message(const struct protobuf_field *field)
{
    return content_of(field, PROTOBUF_BYTES);
}

int64_t protobuf_whole(const struct protobuf_field *field)
{
    struct protobuf content = content_of(field, PROTOBUF_VARINT);
    return (int64_t)take_varint(&content);
}

void protobuf_text(const struct protobuf_field *field, char **text)
{
    struct protobuf content = protobuf_message(field);
    size_t length = (size_t)(content.end - content.at);
    if (memchr(content.at, '\0', length))
        fail_here(&content, "a name holds a NUL byte");
    free(*text);
    *text = text_copy_part(content.at, length);
}

static double take_number(struct protobuf *run, enum protobuf_type type)
{
    if (type == PROTOBUF_WHOLE)
        return (double)(int64_t)take_varint(run);
    uint64_t bits = 0;
    for (struct protobuf bytes = take_bytes(run, TYPES[type].size); bytes.end != bytes.at;)
        bits = bits << 8 | (unsigned char)*--bytes.end;
    union {
        uint32_t bits;
        float value;
    } narrow = {(uint32_t)bits};
    union {
        uint64_t bits;
        double value;
    } wide = {bits};
    switch (type) {
    case PROTOBUF_FLOAT:
        return narrow.value;
    case PROTOBUF_DOUBLE:
        return wide.value;
    case PROTOBUF_INT32:
        return (int32_t)narrow.bits;
    default:
        return (double)(int64_t)bits;
    }
}

void protobuf_numbers(const struct protobuf_field *field, enum protobuf_type type, number_list *numbers)
{
    struct protobuf run =
        field->wire == PROTOBUF_BYTES ? field->content : content_of(field, TYPES[type].wire);
    while (run.at != run.end && !input_failed(run.input))
        PUSH(*numbers, take_number(&run, type));
}
