#include "formats/onnx/onnx_scores.h"

#include <math.h>

#include "base/context.h"
#include "formats/onnx/onnx_forest.h"

/* A value that is yet to be followed, and its weight in the margin. */
struct summand {
    const char *value;
    double weight;
};

struct trace {
    const struct onnx_graph *graph;
    struct onnx_scores *scores;
    VECTOR(struct summand) pending;
    bool *reached; /* by node */
};

/* NaN unless the value is one constant number. */
static double scalar(const struct trace *trace, const char *value)
{
    const number_list *numbers = onnx_constant(trace->graph, value);
    return numbers->count == 1 ? numbers->items[0] : NAN;
}

static bool add(struct trace *trace, const char *value, double weight)
{
    PUSH(trace->pending, (struct summand){value, weight});
    return isfinite(weight);
}

static bool keeps_values(const struct onnx_node *node)
{
    double type = onnx_setting(node, "to", 0);
    return onnx_is(node, "Identity") || onnx_is(node, "ZipMap") || onnx_is(node, "Reshape") ||
           onnx_is(node, "Flatten") || onnx_is(node, "Squeeze") || onnx_is(node, "Unsqueeze") ||
           (onnx_is(node, "Cast") && (type == ONNX_FLOAT || type == ONNX_DOUBLE));
}

/*
 * A link must apply to the whole output. A positive factor passes through exp, as w exp(m) = exp(log w + m).
 */
static bool pass_link(struct trace *trace, const struct onnx_node *node, double weight)
{
    struct onnx_scores *scores = trace->scores;
    bool exponential = onnx_is(node, "Exp");
    if (scores->link != LINK_IDENTITY || scores->constant != 0 || scores->terms.count ||
        trace->pending.count || (exponential ? weight <= 0 : weight != 1))
        return false;
    scores->link = exponential ? LINK_EXP : LINK_LOGISTIC;
    scores->constant = log(weight);
    return add(trace, onnx_operand(node, 0), 1);
}

/* False if the node is neither linear nor a link. */
static bool pass(struct trace *trace, const struct onnx_node *node, double weight)
{
    const char *left = onnx_operand(node, 0), *right = onnx_operand(node, 1);
    if (keeps_values(node) || (onnx_is(node, "Mul") && scalar(trace, right) == 1))
        return add(trace, left, weight);
    trace->scores->arithmetic = node;
    if (onnx_is(node, "Mul"))
        return isnan(scalar(trace, left)) ? add(trace, left, weight * scalar(trace, right))
                                          : add(trace, right, weight * scalar(trace, left));
    if (onnx_is(node, "Div"))
        return scalar(trace, right) != 0 && add(trace, left, weight / scalar(trace, right));
    if (onnx_is(node, "Sub"))
        return add(trace, right, -weight) && add(trace, left, weight);
    if (onnx_is(node, "Add") || onnx_is(node, "Sum")) {
        for (size_t i = node->inputs.count; i-- > 0;)
            add(trace, node->inputs.items[i], weight);
        return true;
    }
    return (onnx_is(node, "Exp") || onnx_is(node, "Sigmoid")) && pass_link(trace, node, weight);
}

static bool follow(struct trace *trace, struct summand summand)
{
    const struct onnx_graph *graph = trace->graph;
    if (!isnan(scalar(trace, summand.value))) {
        trace->scores->constant += summand.weight * scalar(trace, summand.value);
        return true;
    }
    const struct onnx_node *node = onnx_producer(graph, summand.value);
    if (!node)
        return onnx_fail(graph,
                         "the output depends on '%.80s', which is neither one number nor computed by "
                         "trees; export the trees alone",
                         summand.value);
    if (onnx_is(node, "TreeEnsembleClassifier") && text_equal(summand.value, node->outputs.items[0]))
        return onnx_fail(graph, "the output is a label; export the classifier with its probabilities");
    bool *reached = &trace->reached[node - graph->nodes.items];
    if (*reached)
        return onnx_fail(graph,
                         "the output depends on '%.80s' twice, or through a cycle; export the trees alone",
                         summand.value);
    *reached = true;
    if (!onnx_is_forest(node))
        return pass(trace, node, summand.weight) ||
               onnx_fail(graph, "the %.80s node after the trees is not supported; export the trees alone",
                         node->type);
    PUSH(trace->scores->terms, (struct onnx_term){node, summand.weight});
    return true;
}

/* Exporters put a classifier's label first, and its probabilities second. NULL if there are no trees. */
static const char *choose_output(const struct onnx_graph *graph)
{
    bool has_trees = false, classifies = false;
    EACH (node, graph->nodes) {
        has_trees |= onnx_is_forest(node);
        classifies |= onnx_is(node, "TreeEnsembleClassifier");
    }
    if (!has_trees)
        return NULL;
    size_t place = classifies && graph->outputs.count > 1;
    const char *name = graph->outputs.items[place].name;
    if (graph->outputs.count > place + 1)
        notice(graph->input->context, NOTICE_WARNING, "%s: has %zu outputs, and '%s' is the one that is read",
               graph->input->name, graph->outputs.count, name);
    return name;
}

bool onnx_find_scores(struct onnx_scores *scores, const struct onnx_graph *graph)
{
    *scores = (struct onnx_scores){.link = LINK_IDENTITY};
    const char *output = choose_output(graph);
    if (!output)
        return onnx_fail(graph, "the ONNX model has no TreeEnsemble, TreeEnsembleRegressor or "
                                "TreeEnsembleClassifier node; only tree ensembles are read");
    struct trace trace = {graph, scores, .reached = NEW(bool, graph->nodes.count)};
    bool ok = add(&trace, output, 1);
    while (ok && trace.pending.count)
        ok = follow(&trace, trace.pending.items[--trace.pending.count]);
    free(trace.pending.items);
    free(trace.reached);
    return ok && (scores->terms.count ||
                  onnx_fail(graph, "the output '%.80s' does not depend on the trees; export the trees alone",
                            output));
}
