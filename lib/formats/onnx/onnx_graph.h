/* The graph of an ONNX file: as much of it as bears on tree ensembles, not yet interpreted. */
#ifndef MOP_FORMATS_ONNX_ONNX_GRAPH_H
#define MOP_FORMATS_ONNX_ONNX_GRAPH_H

#include "base/hash_string.h"
#include "base/number.h"
#include "base/text.h"
#include "io/input.h"

/* The types of elements, in ONNX's numbering. */
enum { ONNX_FLOAT = 1, ONNX_UINT8 = 2, ONNX_INT32 = 6, ONNX_INT64 = 7, ONNX_DOUBLE = 11 };

/* An attribute or an initializer. Scalars, lists and tensors all become a flat list. */
struct onnx_data {
    char *name;
    number_list numbers;
    text_list texts;
    bool unread; /* a tensor of another type, or kept in another file */
};

struct onnx_node {
    char *type; /* with its domain in front, unless that is one of ONNX's own */
    text_list inputs, outputs;
    VECTOR(struct onnx_data) attributes;
};

/* An input or output of the graph. */
struct onnx_port {
    char *name;
    int64_t type;
    number_list shape; /* 0 for a size that is left open */
};

struct onnx_graph {
    struct input *input;
    VECTOR(struct onnx_node) nodes;
    VECTOR(struct onnx_data) initializers;
    VECTOR(struct onnx_port) inputs, outputs;
    struct hash_string node_by_output, initializer_by_name;
};

#define onnx_fail(graph, ...) fail_at((graph)->input->error, (graph)->input->name, 0, __VA_ARGS__)

/* Free the graph even if this fails. */
MUST_CHECK bool onnx_graph_read(struct onnx_graph *graph, struct input *input);
void onnx_graph_free(struct onnx_graph *graph);

/* The node that computes a value, or NULL. */
const struct onnx_node *onnx_producer(const struct onnx_graph *graph, const char *value);

/* The name of a node's input; empty if it has none at that place. */
const char *onnx_operand(const struct onnx_node *node, size_t place);

/* The numbers of an initializer or a Constant node. There are none for any other value. */
const number_list *onnx_constant(const struct onnx_graph *graph, const char *value);

/* An attribute that is absent is empty. */
const struct onnx_data *onnx_attribute(const struct onnx_node *node, const char *name);
double onnx_setting(const struct onnx_node *node, const char *name, double otherwise);

static inline bool onnx_is(const struct onnx_node *node, const char *type)
{
    return text_equal(node->type, type);
}

#endif
