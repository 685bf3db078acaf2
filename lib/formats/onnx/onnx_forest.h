/* The three tree operators of ONNX, brought to one form. */
#ifndef MOP_FORMATS_ONNX_ONNX_FOREST_H
#define MOP_FORMATS_ONNX_ONNX_FOREST_H

#include "formats/onnx/onnx_graph.h"

/* These are numbered as in opset 5, which has no mode for a leaf. */
enum onnx_mode { ONNX_LEQ, ONNX_LT, ONNX_GTE, ONNX_GT, ONNX_EQ, ONNX_NEQ, ONNX_MEMBER, ONNX_LEAF };
enum onnx_aggregate { ONNX_AVERAGE, ONNX_SUM, ONNX_MIN, ONNX_MAX };
enum onnx_transform { ONNX_NO_TRANSFORM, ONNX_SOFTMAX, ONNX_LOGISTIC, ONNX_SOFTMAX_ZERO, ONNX_PROBIT };

/* By number, ending with NULL. */
extern const char *const ONNX_AGGREGATES[], *const ONNX_TRANSFORMS[];

/* A split or a leaf. Its children exist, but may be shared or form a cycle. */
struct onnx_vertex {
    enum onnx_mode mode;
    bool missing_holds;
    uint32_t column, yes, no;
    uint32_t value_count;
    const double *values; /* the threshold or the members, in the graph's memory */
    uint32_t vote;        /* a leaf's first, or NONE */
    long id;              /* the file's number for it */
};

struct onnx_vote {
    uint32_t target;
    uint32_t next; /* of the same leaf, or NONE */
    double weight;
};

struct onnx_root {
    uint32_t vertex; /* in a classifier, the tree's vertices run from here to the next root */
    long id;
};

struct onnx_forest {
    const struct onnx_graph *graph;
    const struct onnx_node *node;
    bool classifier;
    size_t target_count;
    enum onnx_aggregate aggregate;
    enum onnx_transform transform;
    const number_list *base_values;
    VECTOR(struct onnx_vertex) vertices;
    VECTOR(struct onnx_vote) votes;
    VECTOR(struct onnx_root) roots;
};

bool onnx_is_forest(const struct onnx_node *node);

/* Free the forest even if this fails. */
MUST_CHECK bool onnx_forest_read(struct onnx_forest *forest, const struct onnx_graph *graph,
                                 const struct onnx_node *node);
void onnx_forest_free(struct onnx_forest *forest);

void onnx_add_vote(struct onnx_forest *forest, struct onnx_vertex *leaf, uint32_t target, double weight);

#endif
