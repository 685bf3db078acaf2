/* The trees of a saved XGBoost model. Each is a set of arrays by node, and only one is held at a time. */
#include "formats/ensemble/precision.h"
#include "formats/xgboost/xgboost.h"

enum array {
    LEFT,
    RIGHT,
    FEATURE,
    CONDITION, /* a threshold, or the value of a scalar leaf */
    DEFAULT_LEFT,
    SPLIT_TYPE, /* this and the later ones may be absent */
    SET_NODES,
    SET_STARTS,
    SET_SIZES,
    SET_CODES,
    NODE_WEIGHTS,
    LEAF_WEIGHTS,
    ARRAY_COUNT
};

static const struct {
    const char *key;
    bool single;
} ARRAYS[ARRAY_COUNT] = {
    {"left_children", false},    {"right_children", false},      {"split_indices", false},
    {"split_conditions", true},  {"default_left", false},        {"split_type", false},
    {"categories_nodes", false}, {"categories_segments", false}, {"categories_sizes", false},
    {"categories", false},       {"base_weights", true},         {"leaf_weights", true},
};

struct tree {
    struct xgboost *model;
    number_list arrays[ARRAY_COUNT];
    long id, node_count, width;
};

/* An item that counts or indexes something; -1 if it is absent or cannot. */
static long index_at(const struct tree *tree, enum array array, size_t at)
{
    double value = at < tree->arrays[array].count ? tree->arrays[array].items[at] : -1;
    return value >= 0 && value <= INT32_MAX && value == (double)(long)value ? (long)value : -1;
}

void xgboost_set_split(struct raw_node *raw, long feature, long left, long right, bool missing_left,
                       double threshold)
{
    raw_node_set_split(raw, feature, left, right, missing_left);
    raw_node_add_span(raw, -INFINITY, cut_single_below(threshold));
}

/* From 3.2 the vectors have an array of their own, and a leaf's right child is its row there. */
static const char *describe_vector(const struct tree *tree, size_t node, struct raw_node *raw)
{
    bool apart = tree->arrays[LEAF_WEIGHTS].count;
    const number_list *weights = &tree->arrays[apart ? LEAF_WEIGHTS : NODE_WEIGHTS];
    long row = apart ? index_at(tree, RIGHT, node) : (long)node;
    if (!apart && tree->arrays[RIGHT].items[node] != -1)
        return "the tree has no leaf_weights" JSON_DAMAGED;
    if (row < 0 || (size_t)row >= weights->count / (size_t)tree->width)
        return "the leaf's values are not there" JSON_DAMAGED;
    for (long k = 0; k < tree->width; k++)
        raw_node_add_value(raw, weights->items[row * tree->width + k]);
    return NULL;
}

/* The members of the set go right. */
static const char *describe_set(const struct tree *tree, size_t node, struct raw_node *raw)
{
    size_t set = number_rank(&tree->arrays[SET_NODES], (double)node);
    long start = index_at(tree, SET_STARTS, set), size = index_at(tree, SET_SIZES, set);
    if (index_at(tree, SET_NODES, set) != (long)node || start < 0 || size < 0)
        return "its categories are not listed" JSON_DAMAGED;
    raw_node_set_split(raw, index_at(tree, FEATURE, node), index_at(tree, RIGHT, node),
                       index_at(tree, LEFT, node), !index_at(tree, DEFAULT_LEFT, node));
    tree->model->default_in_set |= raw->missing_holds;
    for (long i = start; i < start + size; i++) {
        long code = index_at(tree, SET_CODES, (size_t)i);
        if (code < 0 || code > XGBOOST_LARGEST_CODE)
            return "one of its categories is absent or out of range" JSON_DAMAGED;
        raw_node_add_code(raw, code);
    }
    return NULL;
}

static const char *describe(void *data, size_t node, struct raw_node *raw)
{
    const struct tree *tree = data;
    if (tree->arrays[LEFT].items[node] == -1) {
        if (tree->width > 1)
            return describe_vector(tree, node, raw);
        raw_node_add_value(raw, tree->arrays[CONDITION].items[node]);
        return NULL;
    }
    long type = tree->arrays[SPLIT_TYPE].count ? index_at(tree, SPLIT_TYPE, node) : 0;
    long missing_left = index_at(tree, DEFAULT_LEFT, node);
    if (type < 0 || type > 1 || missing_left < 0 || missing_left > 1)
        return "its split_type or default_left is neither 0 nor 1" JSON_DAMAGED;
    if (type == 1)
        return describe_set(tree, node, raw);
    xgboost_set_split(raw, index_at(tree, FEATURE, node), index_at(tree, LEFT, node),
                      index_at(tree, RIGHT, node), missing_left, tree->arrays[CONDITION].items[node]);
    return NULL;
}

static void read_parameters(struct tree *tree, struct json *json)
{
    for (json_enter_object(json); json_next_key(json);) {
        if (json_key_is(json, "num_nodes"))
            tree->node_count = xgboost_parameter(json, 1, INT32_MAX);
        else if (json_key_is(json, "size_leaf_vector"))
            tree->width = xgboost_parameter(json, 0, MOST_TARGETS);
        else
            json_skip(json);
    }
}

static void read_member(struct tree *tree, struct json *json)
{
    size_t i = 0;
    while (i < ARRAY_COUNT && !json_key_is(json, ARRAYS[i].key))
        i++;
    if (i < ARRAY_COUNT)
        (ARRAYS[i].single ? json_singles : json_numbers)(json, &tree->arrays[i]);
    else if (json_key_is(json, "tree_param"))
        read_parameters(tree, json);
    else if (json_key_is(json, "id"))
        tree->id = json_whole(json, 0, INT32_MAX);
    else
        json_skip(json);
}

static bool check_tree(const struct tree *tree, struct json *json, long number)
{
    if (tree->id != number)
        return json_fail(json, "tree %ld has the id %ld" JSON_DAMAGED, number, tree->id);
    if (tree->node_count < 0 || tree->width < 0)
        return json_fail(json, "tree %ld lacks num_nodes or size_leaf_vector" JSON_DAMAGED, number);
    bool typed = tree->arrays[SPLIT_TYPE].count || tree->arrays[SET_NODES].count;
    for (size_t i = 0; i < (size_t)SPLIT_TYPE + typed; i++)
        if (tree->arrays[i].count != (size_t)tree->node_count)
            return json_fail(json, "tree %ld has %ld nodes, and %zu items in '%s'" JSON_DAMAGED, number,
                             tree->node_count, tree->arrays[i].count, ARRAYS[i].key);
    return json_ok(json);
}

static bool read_tree(struct tree *tree, struct json *json)
{
    struct ensemble *ensemble = tree->model->ensemble;
    struct tree_source source = {.describe = describe, tree, json->line, (long)ensemble->members.count};
    tree->id = source.number;
    tree->node_count = tree->width = -1;
    for (size_t i = 0; i < ARRAY_COUNT; i++)
        tree->arrays[i].count = 0;
    for (json_enter_object(json); json_next_key(json);)
        read_member(tree, json);
    source.node_count = tree->arrays[LEFT].count;
    return check_tree(tree, json, source.number) && ensemble_add_tree(ensemble, &source);
}

void xgboost_read_trees(struct xgboost *model, struct json *json)
{
    struct tree tree = {.model = model};
    json_enter_array(json);
    while (json_next_item(json) && read_tree(&tree, json))
        continue;
    for (size_t i = 0; i < ARRAY_COUNT; i++)
        free(tree.arrays[i].items);
}
