#include "formats/onnx/onnx_columns.h"

enum { DEEPEST = 200, MOST_WORK = 1 << 26 };

static bool is_whole_type(int64_t type)
{
    return type == ONNX_INT32 || type == ONNX_INT64;
}

static bool is_initializer(const struct onnx_graph *graph, const struct onnx_port *port)
{
    return hash_string_find(&graph->initializer_by_name, port->name) != NONE;
}

static bool declare_port(const struct onnx_graph *graph, const struct onnx_port *port, size_t open_width,
                         struct ensemble *ensemble)
{
    bool sole = open_width > 0;
    double stated = port->shape.count ? LAST(port->shape) : 0;
    /* One dimension is a single row of a sole input, and else one column. */
    if (!sole && port->shape.count == 1)
        stated = 1;
    if (port->shape.count > 2 || (!sole && stated == 0) || stated > MOST_FEATURES)
        return onnx_fail(graph,
                         "the input '%.80s' is not a table of at most %d columns; export the model with "
                         "inputs of the shape [None, COLUMNS]",
                         port->name, MOST_FEATURES);
    size_t first = ensemble->features.count, width = stated > 0 ? (size_t)stated : open_width;
    if (!ensemble_need_features(ensemble, first + width))
        return false;
    for (size_t i = 0; i < width; i++) {
        struct feature *feature = &ensemble->features.items[first + i];
        feature->integer = is_whole_type(port->type);
        if (!sole)
            feature->name = width == 1 ? text_copy(port->name) : text_format("%s_%zu", port->name, i);
    }
    return true;
}

bool onnx_inputs_declare(struct onnx_inputs *inputs, const struct onnx_graph *graph, size_t width,
                         struct ensemble *ensemble)
{
    *inputs = (struct onnx_inputs){graph};
    ensemble->first_number = 0;
    size_t count = 0;
    EACH (port, graph->inputs)
        count += !is_initializer(graph, port);
    PUSH(inputs->starts, 0);
    for (uint32_t i = 0; i < graph->inputs.count; i++) {
        const struct onnx_port *port = &graph->inputs.items[i];
        if (!is_initializer(graph, port) && hash_string_find(&inputs->port_by_name, port->name) == NONE) {
            hash_string_add(&inputs->port_by_name, port->name, i);
            if (!declare_port(graph, port, count == 1 ? MAX(width, 1) : 0, ensemble))
                return false;
        }
        PUSH(inputs->starts, ensemble->features.count);
    }
    return true;
}

void onnx_inputs_free(struct onnx_inputs *inputs)
{
    hash_string_free(&inputs->port_by_name);
    free(inputs->starts.items);
}

/* onnxruntime compares whole numbers with thresholds in single precision. */
static bool add_port(struct onnx_inputs *inputs, const char *value, onnx_column_list *columns)
{
    uint32_t index = hash_string_find(&inputs->port_by_name, value);
    if (index == NONE)
        return onnx_fail(inputs->graph, "the trees read '%.80s', which is not an input; the file is damaged",
                         value);
    int64_t type = inputs->graph->inputs.items[index].type;
    if (type != ONNX_FLOAT && type != ONNX_DOUBLE && !is_whole_type(type))
        return onnx_fail(inputs->graph,
                         "the input '%.80s' is not of floats, doubles or integers; export the model "
                         "with one of those",
                         value);
    for (size_t f = inputs->starts.items[index]; f < inputs->starts.items[index + 1]; f++, inputs->work++)
        PUSH(*columns, (struct onnx_column){(uint32_t)f, type != ONNX_DOUBLE});
    return true;
}

/* Keeps, of the columns from `first` on, those at the given places. */
static bool pick(const number_list *places, onnx_column_list *columns, size_t first)
{
    size_t end = columns->count;
    EACH (place, *places) {
        if (!(*place >= 0 && *place < (double)(end - first)))
            return false;
        PUSH(*columns, columns->items[first + (size_t)*place]);
    }
    memmove(columns->items + first, columns->items + end, places->count * sizeof *columns->items);
    columns->count = first + places->count;
    return places->count > 0;
}

/* Applies a node to the columns from `first` on. False if it does more than move and round them. */
static bool apply(const struct onnx_graph *graph, const struct onnx_node *node, onnx_column_list *columns,
                  size_t first)
{
    const number_list *constant = onnx_constant(graph, onnx_operand(node, 1));
    double axis = onnx_setting(node, "axis", onnx_is(node, "Gather") ? 0 : 1);
    if (axis != 1 && axis != -1)
        return false;
    if (onnx_is(node, "ArrayFeatureExtractor") || onnx_is(node, "Gather"))
        return pick(constant, columns, first);
    if (onnx_is(node, "Reshape"))
        return constant->count == 2 && (constant->items[1] == (double)(columns->count - first) ||
                                        (constant->items[0] == 0 && constant->items[1] == -1));
    if (onnx_is(node, "Cast")) {
        double type = onnx_setting(node, "to", 0);
        for (size_t i = first; i < columns->count; i++)
            columns->items[i].single |= type == ONNX_FLOAT;
        return type == ONNX_FLOAT || type == ONNX_DOUBLE;
    }
    return true;
}

static bool moves_columns(const struct onnx_node *node)
{
    static const char *const TYPES[] = {
        "ArrayFeatureExtractor", "Cast", "Concat", "Flatten", "Gather", "Identity", "Reshape"};
    for (size_t i = 0; i < COUNT_OF(TYPES); i++)
        if (onnx_is(node, TYPES[i]))
            return true;
    return false;
}

static bool refuse(const struct onnx_graph *graph, const struct onnx_node *node)
{
    return onnx_fail(graph,
                     "the %.80s node changes the inputs before the trees see them; export the trees "
                     "without their preprocessing",
                     node->type);
}

static bool follow(struct onnx_inputs *inputs, const char *value, onnx_column_list *columns, size_t depth)
{
    const struct onnx_graph *graph = inputs->graph;
    const struct onnx_node *node = onnx_producer(graph, value);
    if (depth > DEEPEST || ++inputs->work > MOST_WORK || columns->count > MOST_FEATURES)
        return onnx_fail(graph,
                         "the nodes that lead to '%.80s' form a cycle, or are too many; the file is damaged",
                         value);
    if (!node)
        return add_port(inputs, value, columns);
    if (!moves_columns(node))
        return refuse(graph, node);
    size_t first = columns->count, operands = onnx_is(node, "Concat") ? node->inputs.count : 1;
    for (size_t i = 0; i < operands; i++)
        if (!follow(inputs, onnx_operand(node, i), columns, depth + 1))
            return false;
    inputs->work += columns->count - first + onnx_constant(graph, onnx_operand(node, 1))->count;
    return (columns->count > first && apply(graph, node, columns, first)) || refuse(graph, node);
}

bool onnx_find_columns(struct onnx_inputs *inputs, const char *value, onnx_column_list *columns)
{
    return follow(inputs, value, columns, 0);
}
