/* From the inputs of an ONNX graph to the columns that a tree operator sees. */
#ifndef MOP_FORMATS_ONNX_ONNX_COLUMNS_H
#define MOP_FORMATS_ONNX_ONNX_COLUMNS_H

#include "formats/ensemble/ensemble.h"
#include "formats/onnx/onnx_graph.h"

struct onnx_column {
    uint32_t feature;
    bool single; /* it is rounded to single precision on its way */
};

typedef VECTOR(struct onnx_column) onnx_column_list;

struct onnx_inputs {
    const struct onnx_graph *graph;
    struct hash_string port_by_name;
    VECTOR(size_t) starts; /* the first feature of each input, and then the number of features */
    size_t work;           /* columns followed so far */
};

/*
 * Makes a feature of each column of each input. A sole input that does not state its width gets `width`.
 * Free the inputs even if this fails.
 */
MUST_CHECK bool onnx_inputs_declare(struct onnx_inputs *inputs, const struct onnx_graph *graph, size_t width,
                                    struct ensemble *ensemble);
void onnx_inputs_free(struct onnx_inputs *inputs);

/* Appends the columns of a value. Nodes may pick, join and cast columns; any other is refused. */
MUST_CHECK bool onnx_find_columns(struct onnx_inputs *inputs, const char *value, onnx_column_list *columns);

#endif
