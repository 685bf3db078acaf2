/* From the output of an ONNX graph back to its tree operators. */
#ifndef MOP_FORMATS_ONNX_ONNX_SCORES_H
#define MOP_FORMATS_ONNX_ONNX_SCORES_H

#include "formats/onnx/onnx_graph.h"
#include "model/link_function.h"

struct onnx_term {
    const struct onnx_node *node;
    double weight;
};

/* link(constant + the weighted sum of the tree operators' scores) */
struct onnx_scores {
    VECTOR(struct onnx_term) terms; /* at least one; the caller frees them, even after a failure */
    double constant;
    enum link_kind link;
    const struct onnx_node *arithmetic; /* one of the nodes that change the scores, or NULL */
};

/* Refuses a node that does not fit that form. */
MUST_CHECK bool onnx_find_scores(struct onnx_scores *scores, const struct onnx_graph *graph);

#endif
