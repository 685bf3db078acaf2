/* LightGBM's JSON, from dump_model. The keys may come in any order, as a tool may have sorted them. */
#include "formats/lightgbm/lightgbm.h"

/* An entry of feature_infos, which goes by name and leaves out the features that training did. */
struct info {
    char *name;
    double least, most;
    number_list codes;
};

enum key {
    SPLIT_FEATURE,
    THRESHOLD,
    DECISION_TYPE,
    DEFAULT_LEFT,
    MISSING_TYPE,
    LEFT_CHILD,
    RIGHT_CHILD,
    LEAF_VALUE,
    LEAF_CONST,
    LEAF_FEATURES,
    LEAF_COEFF,
    KEY_COUNT
};

static const char *const KEYS[] = {"split_feature", "threshold",     "decision_type", "default_left",
                                   "missing_type",  "left_child",    "right_child",   "leaf_value",
                                   "leaf_const",    "leaf_features", "leaf_coeff"};

/* The sets of keys that make a node. */
enum { LEAF_KEYS = 1 << LEAF_VALUE, SPLIT_KEYS = LEAF_KEYS - 1, LINEAR_KEYS = (1 << KEY_COUNT) - LEAF_KEYS };

/* A node whose object has been entered and not yet left. */
struct open_node {
    size_t index;
    unsigned keys;
    bool has_set; /* its threshold is a string */
};

struct dump {
    struct json json;
    struct lightgbm model;
    VECTOR(struct info) infos;
    VECTOR(struct open_node) path;
    bool says_average;
};

static size_t read_choice(struct json *json, const char *const *choices, size_t count)
{
    const char *word = json_text(json);
    for (size_t i = 0; i < count; i++)
        if (text_equal(word, choices[i]))
            return i;
    return json_fail(json, "'%.40s' is not known here; the file is damaged", word);
}

static void append_numbers(struct json *json, number_list *numbers)
{
    for (json_enter_array(json); json_next_item(json);)
        PUSH(*numbers, json_number(json));
}

/* "1||4||7" */
static void read_set(struct json *json, struct lightgbm_tree *tree, struct lightgbm_node *node)
{
    node->first = tree->codes.count;
    for (const char *at = json_text(json); *at; at += strspn(at, "|"), node->count++) {
        double code = 0;
        at = number_scan(at, &code);
        if (!at || (*at && !text_starts(at, "||"))) {
            json_fail(json, "the threshold is not a set of categories; the file is damaged");
            return;
        }
        PUSH(tree->codes, code);
    }
}

static void open_node(struct dump *dump)
{
    struct lightgbm_tree *tree = &dump->model.tree;
    json_enter_object(&dump->json);
    PUSH(dump->path, (struct open_node){tree->nodes.count});
    PUSH(tree->nodes, (struct lightgbm_node){.first = tree->features.count});
}

static void read_member(struct dump *dump, enum key key)
{
    static const char *const DECISIONS[] = {"<=", "=="}, *const MISSING_TYPES[] = {"None", "Zero", "NaN"};
    struct json *json = &dump->json;
    struct lightgbm_tree *tree = &dump->model.tree;
    struct lightgbm_node *node = &tree->nodes.items[LAST(dump->path).index];
    switch (key) {
    case SPLIT_FEATURE:
        node->feature = json_whole(json, 0, MOST_FEATURES - 1);
        break;
    case THRESHOLD:
        LAST(dump->path).has_set = json_peek(json) == JSON_TEXT;
        if (LAST(dump->path).has_set)
            read_set(json, tree, node);
        else
            node->threshold = json_number(json);
        break;
    case DECISION_TYPE:
        node->categorical = read_choice(json, DECISIONS, COUNT_OF(DECISIONS));
        break;
    case DEFAULT_LEFT:
        node->default_left = json_whole(json, 0, 1);
        break;
    case MISSING_TYPE:
        node->missing = (enum lightgbm_missing)read_choice(json, MISSING_TYPES, COUNT_OF(MISSING_TYPES));
        break;
    case LEFT_CHILD:
    case RIGHT_CHILD:
        *(key == LEFT_CHILD ? &node->left : &node->right) = (long)tree->nodes.count;
        open_node(dump);
        break;
    case LEAF_VALUE:
    case LEAF_CONST:
        *(key == LEAF_VALUE ? &node->value : &node->constant) = json_number(json);
        break;
    default:
        append_numbers(json, key == LEAF_FEATURES ? &tree->features : &tree->coefficients);
    }
}

static void close_node(struct dump *dump)
{
    struct lightgbm_tree *tree = &dump->model.tree;
    struct open_node open = dump->path.items[--dump->path.count];
    struct lightgbm_node *node = &tree->nodes.items[open.index];
    node->split = open.keys == SPLIT_KEYS;
    node->linear = open.keys == LINEAR_KEYS;
    if (node->linear)
        node->count = tree->features.count - node->first;

    if (!node->split && !node->linear && open.keys != LEAF_KEYS)
        json_fail(&dump->json, "the node is neither a whole split nor a whole leaf; the file is damaged");
    else if (node->categorical != open.has_set)
        json_fail(&dump->json, "the threshold does not suit the decision_type; the file is damaged");
    else if (tree->features.count != tree->coefficients.count)
        json_fail(&dump->json, "leaf_features and leaf_coeff differ in length; the file is damaged");
}

/* Without recursion: a tree that is grown leaf by leaf can be thousands of nodes deep. */
static void read_structure(struct dump *dump)
{
    struct json *json = &dump->json;
    for (open_node(dump); dump->path.count;) {
        if (!json_next_key(json)) {
            close_node(dump);
            continue;
        }
        enum key key = SPLIT_FEATURE;
        while (key < KEY_COUNT && !json_key_is(json, KEYS[key]))
            key++;
        if (key == KEY_COUNT) {
            json_skip(json);
        } else if (LAST(dump->path).keys & 1U << key) {
            json_fail(json, "the node has '%s' twice; the file is damaged", KEYS[key]);
        } else {
            LAST(dump->path).keys |= 1U << key;
            read_member(dump, key);
        }
    }
}

static bool read_tree(struct dump *dump)
{
    struct json *json = &dump->json;
    struct lightgbm_tree *tree = &dump->model.tree;
    long index = (long)dump->model.ensemble->members.count;
    json_enter_object(json);
    tree->line = json->line;
    tree->leaf_count = 0;
    while (json_next_key(json)) {
        if (json_key_is(json, "tree_structure"))
            read_structure(dump);
        else if (json_key_is(json, "num_leaves"))
            tree->leaf_count = (size_t)json_whole(json, 1, INT32_MAX);
        else if (!json_key_is(json, "tree_index"))
            json_skip(json);
        else if (json_whole(json, 0, INT32_MAX) != index)
            json_fail(json, "expected the tree_index %ld; save the dump again, from the first round", index);
    }
    return json_ok(json) && lightgbm_add_tree(&dump->model);
}

static void read_infos(struct dump *dump)
{
    struct json *json = &dump->json;
    for (json_enter_object(json); json_next_key(json);) {
        struct info info = {text_copy(json->text.items)};
        for (json_enter_object(json); json_next_key(json);) {
            if (json_key_is(json, "min_value"))
                info.least = json_number(json);
            else if (json_key_is(json, "max_value"))
                info.most = json_number(json);
            else if (json_key_is(json, "values"))
                json_numbers(json, &info.codes);
            else
                json_skip(json);
        }
        PUSH(dump->infos, info);
    }
}

static void read_setting(struct dump *dump)
{
    struct json *json = &dump->json;
    const char *fault = NULL;
    if (json_key_is(json, "version")) {
        fault = lightgbm_check_version(json_text(json));
    } else if (json_key_is(json, "objective")) {
        fault = lightgbm_set_objective(&dump->model, json_text(json));
    } else if (json_key_is(json, "num_tree_per_iteration")) {
        dump->model.outputs = json_whole(json, 1, MOST_TARGETS);
    } else if (json_key_is(json, "average_output")) {
        dump->says_average = true;
        dump->model.ensemble->combination = json_whole(json, 0, 1) ? COMBINE_AVERAGE : COMBINE_SUM;
    } else {
        json_skip(json);
    }
    if (fault)
        json_fail(json, "'%.40s': %s", json->text.items, fault);
}

static void read_document(struct dump *dump)
{
    struct json *json = &dump->json;
    for (json_enter_object(json); json_next_key(json);) {
        if (json_key_is(json, "tree_info")) {
            for (json_enter_array(json); json_next_item(json) && read_tree(dump);)
                continue;
        } else if (json_key_is(json, "feature_names")) {
            for (json_enter_array(json);
                 json_next_item(json) && lightgbm_add_feature(&dump->model, json_text(json));)
                continue;
        } else if (json_key_is(json, "feature_infos")) {
            read_infos(dump);
        } else if (json_key_is(json, "pandas_categorical")) {
            pandas_read(&dump->model.pandas, json);
        } else {
            read_setting(dump);
        }
    }
    const char *absent = !dump->model.outputs                ? "num_tree_per_iteration"
                         : !dump->model.pandas.columns.count ? "feature_names"
                         : !dump->says_average               ? "average_output"
                                                             : NULL;
    if (absent)
        json_fail(json, "the dump has no '%s'; save the model with save_model", absent);
}

static bool apply_info(struct lightgbm *model, const struct info *info, uint32_t feature)
{
    if (feature == NONE)
        return false;
    if (!info->codes.count)
        model->pandas.columns.items[feature] = (struct pandas_column){true, false, info->least, info->most};
    EACH (code, info->codes)
        if (!lightgbm_add_code(model, feature, *code))
            return false;
    return true;
}

static bool apply_infos(struct dump *dump)
{
    struct input *input = dump->json.input;
    struct hash_string names = {0};
    for (uint32_t f = 0; f < dump->model.pandas.columns.count; f++) {
        const struct feature *feature = &dump->model.ensemble->features.items[f];
        if (hash_string_find(&names, feature->name) == NONE)
            hash_string_add(&names, feature->name, f);
        /* Before version 3 a dump has no feature_infos, and only the splits show what is a category. */
        dump->model.pandas.columns.items[f].categorical = feature->split_as_set;
    }
    EACH (info, dump->infos)
        if (!apply_info(&dump->model, info, hash_string_find(&names, info->name)))
            fail_at(input->error, input->name, 0,
                    "the entry '%.40s' of feature_infos does not describe a feature; the file is damaged",
                    info->name);
    hash_string_free(&names);
    return !input_failed(input);
}

static bool read_dump(struct ensemble *ensemble, const struct reader_hints *hints)
{
    (void)hints;
    struct dump dump = {0};
    lightgbm_init(&dump.model, ensemble);
    json_open(&dump.json, ensemble->input);
    read_document(&dump);
    bool ok = json_close(&dump.json) && apply_infos(&dump) && lightgbm_finish(&dump.model);
    EACH (info, dump.infos) {
        free(info->name);
        free(info->codes.items);
    }
    free(dump.infos.items);
    free(dump.path.items);
    lightgbm_free(&dump.model);
    return ok;
}

static bool recognises(const char *start, size_t length)
{
    (void)length;
    return start[strspn(start, " \t\r\n")] == '{' &&
           (strstr(start, "\"num_tree_per_iteration\"") || strstr(start, "\"average_output\""));
}

const struct ensemble_reader LIGHTGBM_JSON_READER = {"a LightGBM dump", recognises, read_dump};
