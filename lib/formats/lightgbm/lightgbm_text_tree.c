#include "formats/lightgbm/lightgbm_text_tree.h"

enum key {
    NUM_LEAVES,
    SPLIT_FEATURE,
    THRESHOLD,
    DECISION_TYPE,
    LEFT_CHILD,
    RIGHT_CHILD,
    LEAF_VALUE,
    CAT_BOUNDARIES,
    CAT_THRESHOLD,
    IS_LINEAR,
    LEAF_CONST,
    NUM_FEATURES,
    LEAF_FEATURES,
    LEAF_COEFF,
    KEY_COUNT
};

/* Those after the first KEY_COUNT have no part in a prediction. Leaves already include the shrinkage. */
static const char *const KEYS[] = {
    "num_leaves",     "split_feature",   "threshold",      "decision_type", "left_child",  "right_child",
    "leaf_value",     "cat_boundaries",  "cat_threshold",  "is_linear",     "leaf_const",  "num_features",
    "leaf_features",  "leaf_coeff",      "num_cat",        "split_gain",    "leaf_weight", "leaf_count",
    "internal_value", "internal_weight", "internal_count", "shrinkage"};

enum { CATEGORICAL_BIT = 1, DEFAULT_LEFT_BIT = 2, MISSING_SHIFT = 2, LAST_DECISION = 11, WORD_BITS = 32 };

struct arrays {
    struct input *input;
    struct lightgbm_tree *tree;
    number_list of[KEY_COUNT];
    size_t line[KEY_COUNT]; /* 0 for a key that is absent */
};

char *lightgbm_line(struct input *input)
{
    char *line = input_line(input);
    if (line && !input->unterminated)
        return line;
    input_fail(input, "the LightGBM model is cut off; save or copy the file again");
    return NULL;
}

static bool read_numbers(struct input *input, const char *at, number_list *numbers)
{
    for (at += strspn(at, " \t"); *at; at += strspn(at, " \t")) {
        double value = 0;
        const char *end = number_scan(at, &value);
        if (!end || (*end && !text_is_blank(*end)))
            return input_fail(input, "'%.*s' is not a number", (int)MIN(strcspn(at, " "), 40), at);
        PUSH(*numbers, value);
        at = end;
    }
    return true;
}

static bool read_array(struct arrays *arrays, char *line)
{
    const char *name = text_next_field(&line, '=');
    size_t key = 0;
    while (key < COUNT_OF(KEYS) && !text_equal(name, KEYS[key]))
        key++;
    if (key == COUNT_OF(KEYS) || !line)
        return input_fail(arrays->input, "'%.40s' is not known as a part of a tree; the file is damaged",
                          name);
    if (key >= KEY_COUNT)
        return true;
    if (arrays->line[key])
        return input_fail(arrays->input, "the tree has '%s' twice; the file is damaged", name);
    arrays->line[key] = arrays->input->line;
    return read_numbers(arrays->input, line, &arrays->of[key]);
}

static bool check_count(const struct arrays *arrays, enum key key, size_t count)
{
    struct input *input = arrays->input;
    if (arrays->of[key].count == count)
        return true;
    if (!arrays->line[key])
        return fail_at(input->error, input->name, arrays->tree->line,
                       "the tree has no '%s'; the file is damaged", KEYS[key]);
    return fail_at(input->error, input->name, arrays->line[key],
                   "'%s' has %zu numbers, where %zu are expected; the file is damaged", KEYS[key],
                   arrays->of[key].count, count);
}

/* After a fault it is 0, as there may be no number in the range. */
static long whole_at(const struct arrays *arrays, enum key key, size_t at, double least, double most)
{
    double value = arrays->of[key].items[at];
    if (value >= least && value <= most && value == floor(value))
        return (long)value;
    return fail_at(arrays->input->error, arrays->input->name, arrays->line[key],
                   "%s is out of range in '%s'; the file is damaged", NUMBER(value), KEYS[key]);
}

/* The threshold is the number of a set, which is a run of 32-bit words with the lowest code first. */
static bool expand_set(struct arrays *arrays, size_t split, struct lightgbm_node *node)
{
    double sets = (double)arrays->of[CAT_BOUNDARIES].count - 1,
           words = (double)arrays->of[CAT_THRESHOLD].count;
    size_t set = (size_t)whole_at(arrays, THRESHOLD, split, 0, sets - 1);
    if (input_failed(arrays->input))
        return false;
    size_t first = (size_t)whole_at(arrays, CAT_BOUNDARIES, set, 0, words);
    size_t end = (size_t)whole_at(arrays, CAT_BOUNDARIES, set + 1, (double)first, words);

    number_list *codes = &arrays->tree->codes;
    node->first = codes->count;
    for (size_t w = first; w < end; w++) {
        uint32_t word = (uint32_t)whole_at(arrays, CAT_THRESHOLD, w, 0, UINT32_MAX);
        for (size_t code = (w - first) * WORD_BITS; word; word >>= 1, code++)
            if (word & 1)
                PUSH(*codes, (double)code);
    }
    node->count = codes->count - node->first;
    return true;
}

/* A negative child c is the leaf ~c. Here the leaves follow the splits. */
static long child_at(const struct arrays *arrays, enum key key, size_t split)
{
    long leaves = (long)arrays->tree->leaf_count;
    long child = whole_at(arrays, key, split, (double)-leaves, (double)leaves - 2);
    return child < 0 ? leaves - 1 + ~child : child;
}

static bool add_splits(struct arrays *arrays)
{
    size_t count = arrays->tree->leaf_count - 1;
    for (enum key key = SPLIT_FEATURE; key <= RIGHT_CHILD; key++)
        if (!check_count(arrays, key, count))
            return false;
    for (size_t i = 0; i < count; i++) {
        long decision = whole_at(arrays, DECISION_TYPE, i, 0, LAST_DECISION);
        struct lightgbm_node node = {.split = true,
                                     .categorical = decision & CATEGORICAL_BIT,
                                     .default_left = decision & DEFAULT_LEFT_BIT,
                                     .missing = (enum lightgbm_missing)(decision >> MISSING_SHIFT),
                                     .threshold = arrays->of[THRESHOLD].items[i]};
        node.feature = whole_at(arrays, SPLIT_FEATURE, i, 0, MOST_FEATURES - 1);
        node.left = child_at(arrays, LEFT_CHILD, i);
        node.right = child_at(arrays, RIGHT_CHILD, i);
        if (node.categorical && !expand_set(arrays, i, &node))
            return false;
        PUSH(arrays->tree->nodes, node);
    }
    return !input_failed(arrays->input);
}

static bool add_leaves(struct arrays *arrays)
{
    struct lightgbm_tree *tree = arrays->tree;
    if (arrays->line[IS_LINEAR] && !check_count(arrays, IS_LINEAR, 1))
        return false;
    bool linear = arrays->line[IS_LINEAR] && whole_at(arrays, IS_LINEAR, 0, 0, 1);
    size_t count = tree->leaf_count, terms = 0;
    if (!check_count(arrays, LEAF_VALUE, count) || !check_count(arrays, LEAF_CONST, linear ? count : 0) ||
        !check_count(arrays, NUM_FEATURES, linear ? count : 0))
        return false;
    for (size_t i = 0; i < count; i++) {
        struct lightgbm_node node = {
            .value = arrays->of[LEAF_VALUE].items[i], .linear = linear, .first = terms};
        if (linear) {
            node.constant = arrays->of[LEAF_CONST].items[i];
            node.count = (size_t)whole_at(arrays, NUM_FEATURES, i, 0, MOST_FEATURES);
        }
        terms += node.count;
        PUSH(tree->nodes, node);
    }
    EACH (feature, arrays->of[LEAF_FEATURES])
        PUSH(tree->features, *feature);
    EACH (coefficient, arrays->of[LEAF_COEFF])
        PUSH(tree->coefficients, *coefficient);
    return check_count(arrays, LEAF_FEATURES, terms) && check_count(arrays, LEAF_COEFF, terms) &&
           !input_failed(arrays->input);
}

static bool read_nodes(struct arrays *arrays)
{
    struct input *input = arrays->input;
    for (char *line = lightgbm_line(input); line && line[strspn(line, " \t")]; line = lightgbm_line(input))
        if (!read_array(arrays, line))
            return false;
    if (input_failed(input) || !check_count(arrays, NUM_LEAVES, 1))
        return false;
    arrays->tree->leaf_count = (size_t)whole_at(arrays, NUM_LEAVES, 0, 1, INT32_MAX);
    return !input_failed(input) && add_splits(arrays) && add_leaves(arrays);
}

bool lightgbm_read_text_tree(struct lightgbm *model)
{
    struct arrays arrays = {model->ensemble->input, &model->tree};
    model->tree.line = arrays.input->line;
    bool ok = read_nodes(&arrays) && lightgbm_add_tree(model);
    for (size_t key = 0; key < KEY_COUNT; key++)
        free(arrays.of[key].items);
    return ok;
}
