#include "formats/onnx/onnx_graph.h"

#include "formats/onnx/protobuf.h"

/* The numbers of the fields, message by message. */
enum { MODEL_GRAPH = 7, MODEL_OPSET = 8 };
enum { GRAPH_NODE = 1, GRAPH_INITIALIZER = 5, GRAPH_INPUT = 11, GRAPH_OUTPUT = 12 };
enum { NODE_INPUT = 1, NODE_OUTPUT = 2, NODE_TYPE = 4, NODE_ATTRIBUTE = 5, NODE_DOMAIN = 7 };
enum { ATTRIBUTE_NAME = 1, ATTRIBUTE_FLOAT, ATTRIBUTE_INT, ATTRIBUTE_STRING, ATTRIBUTE_TENSOR };
enum { ATTRIBUTE_FLOATS = 7, ATTRIBUTE_INTS, ATTRIBUTE_STRINGS, ATTRIBUTE_KIND = 20 };
enum { TENSOR_DIMS = 1, TENSOR_TYPE = 2, TENSOR_FLOATS = 4, TENSOR_INT32S = 5, TENSOR_INT64S = 7 };
enum { TENSOR_NAME = 8, TENSOR_RAW = 9, TENSOR_DOUBLES = 10 };
enum { PORT_NAME = 1, PORT_TYPE = 2, TYPE_TENSOR = 1, TYPE_ELEMENT = 1, TYPE_SHAPE = 2 };
enum { SHAPE_DIMENSION = 1, DIMENSION_SIZE = 1 };

enum { KIND_INT = 2 };

static void append_text(const struct protobuf_field *field, text_list *texts)
{
    PUSH(*texts, NULL);
    protobuf_text(field, &LAST(*texts));
}

static void read_raw(const struct protobuf_field *raw, int64_t type, number_list *numbers)
{
    static const enum protobuf_type STORED[] = {
        [ONNX_FLOAT] = PROTOBUF_FLOAT, [ONNX_UINT8] = PROTOBUF_UINT8,   [ONNX_INT32] = PROTOBUF_INT32,
        [ONNX_INT64] = PROTOBUF_INT64, [ONNX_DOUBLE] = PROTOBUF_DOUBLE,
    };
    protobuf_numbers(raw, STORED[type], numbers);
}

static void read_tensor(struct protobuf message, struct onnx_data *data, bool named)
{
    number_list shape = {0};
    int64_t type = 0;
    struct protobuf_field raw = {0};
    for (struct protobuf_field field; protobuf_next(&message, &field);) {
        if (field.number == TENSOR_DIMS)
            protobuf_numbers(&field, PROTOBUF_WHOLE, &shape);
        else if (field.number == TENSOR_TYPE)
            type = protobuf_whole(&field);
        else if (field.number == TENSOR_FLOATS)
            protobuf_numbers(&field, PROTOBUF_FLOAT, &data->numbers);
        else if (field.number == TENSOR_DOUBLES)
            protobuf_numbers(&field, PROTOBUF_DOUBLE, &data->numbers);
        else if (field.number == TENSOR_INT32S || field.number == TENSOR_INT64S)
            protobuf_numbers(&field, PROTOBUF_WHOLE, &data->numbers);
        else if (field.number == TENSOR_NAME && named)
            protobuf_text(&field, &data->name);
        else if (field.number == TENSOR_RAW)
            raw = field;
    }
    bool known = type == ONNX_FLOAT || type == ONNX_DOUBLE || type == ONNX_UINT8 || type == ONNX_INT32 ||
                 type == ONNX_INT64;
    if (known && raw.number)
        read_raw(&raw, type, &data->numbers);
    double count = 1;
    EACH (size, shape)
        count *= *size;
    data->unread = !known || count != (double)data->numbers.count;
    if (data->unread)
        data->numbers.count = 0;
    free(shape.items);
}

static struct onnx_data read_initializer(struct protobuf message)
{
    struct onnx_data data = {text_copy("")};
    read_tensor(message, &data, true);
    return data;
}

static struct onnx_data read_attribute(struct protobuf message)
{
    struct onnx_data data = {text_copy("")};
    int64_t kind = 0;
    for (struct protobuf_field field; protobuf_next(&message, &field);) {
        if (field.number == ATTRIBUTE_NAME)
            protobuf_text(&field, &data.name);
        else if (field.number == ATTRIBUTE_FLOAT || field.number == ATTRIBUTE_FLOATS)
            protobuf_numbers(&field, PROTOBUF_FLOAT, &data.numbers);
        else if (field.number == ATTRIBUTE_INT || field.number == ATTRIBUTE_INTS)
            protobuf_numbers(&field, PROTOBUF_WHOLE, &data.numbers);
        else if (field.number == ATTRIBUTE_STRING || field.number == ATTRIBUTE_STRINGS)
            append_text(&field, &data.texts);
        else if (field.number == ATTRIBUTE_TENSOR)
            read_tensor(protobuf_message(&field), &data, false);
        else if (field.number == ATTRIBUTE_KIND)
            kind = protobuf_whole(&field);
    }
    /* Writers that follow version 3 of Protocol Buffers leave a 0 out. */
    if (kind == KIND_INT && !data.numbers.count)
        PUSH(data.numbers, 0);
    return data;
}

static struct onnx_node read_node(struct protobuf message)
{
    struct onnx_node node = {text_copy("")};
    char *domain = text_copy("");
    for (struct protobuf_field field; protobuf_next(&message, &field);) {
        if (field.number == NODE_INPUT || field.number == NODE_OUTPUT)
            append_text(&field, field.number == NODE_INPUT ? &node.inputs : &node.outputs);
        else if (field.number == NODE_TYPE || field.number == NODE_DOMAIN)
            protobuf_text(&field, field.number == NODE_TYPE ? &node.type : &domain);
        else if (field.number == NODE_ATTRIBUTE)
            PUSH(node.attributes, read_attribute(protobuf_message(&field)));
    }
    if (*domain && !text_equal(domain, "ai.onnx") && !text_equal(domain, "ai.onnx.ml")) {
        char *type = node.type;
        node.type = text_format("%s.%s", domain, type);
        free(type);
    }
    free(domain);
    return node;
}

/* The first field with this number. Its `number` is 0, and its content empty, if there is none. */
static struct protobuf_field find_field(struct protobuf message, uint64_t number)
{
    for (struct protobuf_field field; protobuf_next(&message, &field);)
        if (field.number == number)
            return field;
    return (struct protobuf_field){0, PROTOBUF_BYTES, {message.input, message.end, message.end}};
}

static struct protobuf find_message(struct protobuf message, uint64_t number)
{
    struct protobuf_field field = find_field(message, number);
    return protobuf_message(&field);
}

static int64_t find_whole(struct protobuf message, uint64_t number)
{
    struct protobuf_field field = find_field(message, number);
    return field.number ? protobuf_whole(&field) : 0;
}

static struct onnx_port read_port(struct protobuf message)
{
    struct protobuf tensor = find_message(find_message(message, PORT_TYPE), TYPE_TENSOR);
    struct onnx_port port = {.type = find_whole(tensor, TYPE_ELEMENT)};
    struct protobuf_field field = find_field(message, PORT_NAME);
    protobuf_text(&field, &port.name);
    for (struct protobuf shape = find_message(tensor, TYPE_SHAPE); protobuf_next(&shape, &field);) {
        int64_t size =
            field.number == SHAPE_DIMENSION ? find_whole(protobuf_message(&field), DIMENSION_SIZE) : 0;
        PUSH(port.shape, (double)MAX(size, 0));
    }
    return port;
}

static void read_graph(struct protobuf message, struct onnx_graph *graph)
{
    for (struct protobuf_field field; protobuf_next(&message, &field);) {
        if (field.number == GRAPH_NODE)
            PUSH(graph->nodes, read_node(protobuf_message(&field)));
        else if (field.number == GRAPH_INITIALIZER)
            PUSH(graph->initializers, read_initializer(protobuf_message(&field)));
        else if (field.number == GRAPH_INPUT)
            PUSH(graph->inputs, read_port(protobuf_message(&field)));
        else if (field.number == GRAPH_OUTPUT)
            PUSH(graph->outputs, read_port(protobuf_message(&field)));
    }
}

static void index_value(struct onnx_graph *graph, struct hash_string *names, const char *value,
                        uint32_t index)
{
    if (onnx_producer(graph, value) || hash_string_find(&graph->initializer_by_name, value) != NONE)
        onnx_fail(graph, "the value '%.80s' is defined twice; the file is damaged", value);
    else if (*value)
        hash_string_add(names, value, index);
}

bool onnx_graph_read(struct onnx_graph *graph, struct input *input)
{
    *graph = (struct onnx_graph){.input = input};
    struct protobuf model = protobuf_open(input);
    bool has_opset = false;
    for (struct protobuf_field field; protobuf_next(&model, &field);) {
        has_opset |= field.number == MODEL_OPSET;
        if (field.number == MODEL_GRAPH)
            read_graph(protobuf_message(&field), graph);
    }
    if (!has_opset || !graph->outputs.count)
        return onnx_fail(graph, "the ONNX model has no %s, and may be cut off; save or copy the file again",
                         graph->outputs.count ? "opset" : "output");
    for (uint32_t i = 0; i < graph->initializers.count; i++)
        index_value(graph, &graph->initializer_by_name, graph->initializers.items[i].name, i);
    for (uint32_t i = 0; i < graph->nodes.count; i++)
        EACH (output, graph->nodes.items[i].outputs)
            index_value(graph, &graph->node_by_output, *output, i);
    return !input_failed(input);
}

static void free_data(struct onnx_data *data)
{
    free(data->name);
    free(data->numbers.items);
    text_list_free(&data->texts);
}

static void free_port(struct onnx_port *port)
{
    free(port->name);
    free(port->shape.items);
}

void onnx_graph_free(struct onnx_graph *graph)
{
    EACH (node, graph->nodes) {
        EACH (attribute, node->attributes)
            free_data(attribute);
        free(node->attributes.items);
        free(node->type);
        text_list_free(&node->inputs);
        text_list_free(&node->outputs);
    }
    EACH (initializer, graph->initializers)
        free_data(initializer);
    EACH (port, graph->inputs)
        free_port(port);
    EACH (port, graph->outputs)
        free_port(port);
    free(graph->nodes.items);
    free(graph->initializers.items);
    free(graph->inputs.items);
    free(graph->outputs.items);
    hash_string_free(&graph->node_by_output);
    hash_string_free(&graph->initializer_by_name);
}

const struct onnx_node *onnx_producer(const struct onnx_graph *graph, const char *value)
{
    uint32_t index = hash_string_find(&graph->node_by_output, value);
    return index == NONE ? NULL : &graph->nodes.items[index];
}

const char *onnx_operand(const struct onnx_node *node, size_t place)
{
    return place < node->inputs.count ? node->inputs.items[place] : "";
}

static const struct onnx_data EMPTY;

const number_list *onnx_constant(const struct onnx_graph *graph, const char *value)
{
    const struct onnx_node *node = onnx_producer(graph, value);
    if (node && onnx_is(node, "Constant") && node->attributes.count == 1)
        return &node->attributes.items[0].numbers;
    uint32_t index = hash_string_find(&graph->initializer_by_name, value);
    return index == NONE ? &EMPTY.numbers : &graph->initializers.items[index].numbers;
}

const struct onnx_data *onnx_attribute(const struct onnx_node *node, const char *name)
{
    EACH (attribute, node->attributes)
        if (text_equal(attribute->name, name))
            return attribute;
    return &EMPTY;
}

double onnx_setting(const struct onnx_node *node, const char *name, double otherwise)
{
    const number_list *numbers = &onnx_attribute(node, name)->numbers;
    return numbers->count ? numbers->items[0] : otherwise;
}
