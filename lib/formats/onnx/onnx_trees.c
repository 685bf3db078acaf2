#include "formats/onnx/onnx_trees.h"

#include "formats/ensemble/precision.h"

/*
 * A leaf holds a value for each target of its tree, so sparse votes could ask for far more than the file's
 * size.
 */
enum { VALUES_PER_VERTEX = 256, SPARE_VALUES = 1 << 22 };

/* A node of the tree that is being added: a leaf, or a run of vertices that is one split. */
struct step {
    uint32_t first, last;
    uint32_t yes; /* the other child is the next step */
};

struct unfolding {
    const struct onnx_forest *forest;
    const onnx_column_list *columns;
    struct ensemble *ensemble;
    bool *reached; /* by vertex */
    size_t value_count;

    const struct onnx_root *root;
    VECTOR(struct step) steps;
    uint32_t first_target, last_target;
};

static bool is_membership(const struct onnx_vertex *vertex)
{
    return vertex->mode == ONNX_EQ || vertex->mode == ONNX_MEMBER;
}

static bool tests_codes(const struct onnx_vertex *vertex)
{
    for (const double *value = vertex->values; value < vertex->values + vertex->value_count; value++)
        if (!(*value >= 0 && *value < MOST_CATEGORIES && *value == floor(*value)))
            return false;
    return is_membership(vertex) || vertex->mode == ONNX_NEQ;
}

bool onnx_mark_numbers(const struct onnx_forest *forest, const onnx_column_list *columns,
                       struct ensemble *ensemble)
{
    EACH (vertex, forest->vertices) {
        if (vertex->mode == ONNX_LEAF || vertex->yes == vertex->no)
            continue;
        if (vertex->column >= columns->count)
            return onnx_fail(forest->graph,
                             "%s: node %ld reads beyond the %zu columns of its input; the file is damaged",
                             forest->node->type, vertex->id, columns->count);
        ensemble->features.items[columns->items[vertex->column].feature].split_as_number |=
            !tests_codes(vertex);
    }
    return true;
}

/* Leaves may be shared, and are copied. */
static bool reach(struct unfolding *tree, uint32_t index)
{
    const struct onnx_vertex *vertex = &tree->forest->vertices.items[index];
    if (tree->reached[index])
        return onnx_fail(tree->forest->graph,
                         "tree %ld, node %ld: it is reached twice; a tree has no cycles and shares no splits",
                         tree->root->id, vertex->id);
    tree->reached[index] = vertex->mode != ONNX_LEAF;
    return true;
}

/* Before opset 5, a set is a chain of tests for equality that all lead to one child. */
static bool continues_set(const struct onnx_vertex *vertex, const struct onnx_vertex *next)
{
    return is_membership(vertex) && is_membership(next) && next->column == vertex->column &&
           next->yes == vertex->yes;
}

static bool add_step(struct unfolding *tree, uint32_t index)
{
    const struct onnx_vertex *vertices = tree->forest->vertices.items;
    if (!reach(tree, index))
        return false;
    /* Opset 5 writes a tree of one leaf as a split that goes the same way on both sides. */
    while (vertices[index].mode != ONNX_LEAF && vertices[index].yes == vertices[index].no)
        if (!reach(tree, index = vertices[index].yes))
            return false;
    struct step step = {index, index};
    while (continues_set(&vertices[step.last], &vertices[vertices[step.last].no]) &&
           vertices[vertices[step.last].no].no != vertices[step.last].yes)
        if (!reach(tree, step.last = vertices[step.last].no))
            return false;
    PUSH(tree->steps, step);
    return true;
}

static void note_targets(struct unfolding *tree, const struct onnx_vertex *leaf)
{
    const struct onnx_vote *votes = tree->forest->votes.items;
    for (uint32_t v = leaf->vote; v != NONE; v = votes[v].next) {
        tree->first_target = MIN(tree->first_target, votes[v].target);
        tree->last_target = MAX(tree->last_target, votes[v].target);
    }
}

static bool unfold(struct unfolding *tree)
{
    const struct onnx_forest *forest = tree->forest;
    tree->steps.count = tree->last_target = 0;
    tree->first_target = NONE;
    if (!add_step(tree, tree->root->vertex))
        return false;
    for (size_t i = 0; i < tree->steps.count; i++) {
        const struct onnx_vertex *vertex = &forest->vertices.items[tree->steps.items[i].last];
        tree->steps.items[i].yes = (uint32_t)tree->steps.count;
        if (vertex->mode == ONNX_LEAF)
            note_targets(tree, vertex);
        else if (!add_step(tree, vertex->yes) || !add_step(tree, vertex->no))
            return false;
    }
    tree->first_target = MIN(tree->first_target, tree->last_target);
    tree->value_count += (tree->steps.count + 1) / 2 * (tree->last_target - tree->first_target + 1);
    return tree->value_count <=
               VALUES_PER_VERTEX * (forest->vertices.count + forest->votes.count) + SPARE_VALUES ||
           onnx_fail(forest->graph, "tree %ld spreads its leaves over too many targets; export fewer",
                     tree->root->id);
}

static const char *describe_leaf(const struct unfolding *tree, const struct onnx_vertex *leaf,
                                 struct raw_node *raw)
{
    const struct onnx_vote *votes = tree->forest->votes.items;
    if (tree->forest->target_count == 1 && leaf->vote != NONE && votes[leaf->vote].next != NONE)
        return "the leaf has several weights, which ONNX adds up and onnxruntime does not; export it with "
               "one";
    for (uint32_t target = tree->first_target; target <= tree->last_target; target++)
        raw_node_add_value(raw, 0);
    for (uint32_t v = leaf->vote; v != NONE; v = votes[v].next)
        raw->values.items[votes[v].target - tree->first_target] += votes[v].weight;
    return NULL;
}

/* Lets pass what meets the vertex's test, or for the modes >=, > and != what fails it. */
static void describe_test(const struct onnx_vertex *vertex, bool single, bool of_codes, struct raw_node *raw)
{
    for (const double *value = vertex->values; value < vertex->values + vertex->value_count; value++) {
        double at_most = single ? cut_single_at_most(*value) : *value;
        double below = single ? cut_single_below(*value) : cut_below(*value);
        if (of_codes)
            raw_node_add_code(raw, (long)*value);
        else if (vertex->mode == ONNX_LEQ || vertex->mode == ONNX_GT)
            raw_node_add_span(raw, -INFINITY, at_most);
        else if (vertex->mode == ONNX_LT || vertex->mode == ONNX_GTE)
            raw_node_add_span(raw, -INFINITY, below);
        else
            raw_node_add_span(raw, below, at_most);
    }
}

static const char *describe(void *data, size_t index, struct raw_node *raw)
{
    const struct unfolding *tree = data;
    const struct step *step = &tree->steps.items[index];
    const struct onnx_vertex *vertices = tree->forest->vertices.items, *vertex = &vertices[step->first];
    if (vertex->mode == ONNX_LEAF)
        return describe_leaf(tree, vertex, raw);

    struct onnx_column column = tree->columns->items[vertex->column];
    bool of_codes = !tree->ensemble->features.items[column.feature].split_as_number;
    bool negated = vertex->mode == ONNX_GTE || vertex->mode == ONNX_GT || vertex->mode == ONNX_NEQ;
    bool missing_holds = vertex->mode == ONNX_NEQ; /* as NaN equals nothing */
    for (;; vertex = &vertices[vertex->no]) {
        describe_test(vertex, column.single, of_codes, raw);
        missing_holds |= vertex->missing_holds;
        if (vertex == &vertices[step->last])
            break;
    }
    raw_node_set_split(raw, column.feature, step->yes + negated, step->yes + !negated,
                       missing_holds != negated);
    return NULL;
}

static void locate(void *data, size_t index, size_t *line, long *number)
{
    const struct unfolding *tree = data;
    *line = 0;
    *number = tree->forest->vertices.items[tree->steps.items[index].first].id;
}

static bool add_tree(struct unfolding *tree, double weight)
{
    struct tree_source source = {tree->steps.count, 0, describe, tree, .number = tree->root->id,
                                 .locate = locate};
    if (!ensemble_add_tree(tree->ensemble, &source))
        return false;
    LAST(tree->ensemble->members).target = tree->first_target;
    LAST(tree->ensemble->members).weight = weight;
    return true;
}

bool onnx_add_trees(const struct onnx_forest *forest, const onnx_column_list *columns, double weight,
                    struct ensemble *ensemble)
{
    struct unfolding tree = {forest, columns, ensemble, NEW(bool, forest->vertices.count)};
    bool ok = true;
    for (size_t t = 0; ok && t < forest->roots.count; t++) {
        tree.root = &forest->roots.items[t];
        ok = unfold(&tree) && add_tree(&tree, weight);
    }
    free(tree.reached);
    free(tree.steps.items);
    return ok;
}
