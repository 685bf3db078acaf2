/*
 * XGBoost's JSON dumps: an array of trees, each as nested nodes (dump_model) or as a string that holds
 * them (get_dump). A dump says nothing of how its trees combine.
 */
#include "base/context.h"
#include "formats/xgboost/xgboost.h"

enum { ABSENT = -1 };

struct dump_node {
    long id, yes, no, missing; /* as the file numbers them */
    long children[2];          /* places among the tree's nodes */
    size_t line;
    uint32_t name; /* of a split's feature; NONE for a leaf */
    enum { NOTHING, LEAF, THRESHOLD, SET } content;
    size_t first, count; /* of its values, its threshold or its codes, in `numbers` */
};

struct dump_name {
    char *text;
    bool compared, fractional; /* with a threshold, and with one that is not whole */
};

struct dump {
    struct ensemble *ensemble;
    VECTOR(struct dump_name) names; /* the features, in the order of their first splits */
    struct hash_string name_index;
    VECTOR(struct dump_node) nodes; /* of the tree being read */
    number_list numbers;
};

/* Some versions write a feature without a name as a bare number. */
static uint32_t read_name(struct dump *dump, struct json *json)
{
    char *text = json_peek(json) == JSON_TEXT ? text_copy(json_text(json))
                                              : text_format("f%ld", json_whole(json, 0, INT32_MAX));
    uint32_t name = hash_string_find(&dump->name_index, text);
    if (name != NONE) {
        free(text);
        return name;
    }
    hash_string_add(&dump->name_index, text, (uint32_t)dump->names.count);
    PUSH(dump->names, (struct dump_name){text});
    return (uint32_t)dump->names.count - 1;
}

static void read_content(struct dump *dump, struct dump_node *node, struct json *json)
{
    bool listed = json_peek(json) == JSON_ARRAY;
    node->content = json_key_is(json, "leaf") ? LEAF : listed ? SET : THRESHOLD;
    node->first = dump->numbers.count;
    if (listed)
        for (json_enter_array(json); json_next_item(json);)
            PUSH(dump->numbers, node->content == SET ? (double)json_whole(json, 0, XGBOOST_LARGEST_CODE)
                                                     : json_single(json));
    else
        PUSH(dump->numbers, json_single(json));
    node->count = dump->numbers.count - node->first;
}

static long read_node(struct dump *dump, struct json *json);

static void read_children(struct dump *dump, struct dump_node *node, struct json *json)
{
    json_enter_array(json);
    for (size_t i = 0; json_next_item(json); i++) {
        if (i < COUNT_OF(node->children))
            node->children[i] = read_node(dump, json);
        else
            json_fail(json, "a node has more than two children" JSON_DAMAGED);
    }
}

/* Returns the node's place, which follows those of its children. */
static long read_node(struct dump *dump, struct json *json)
{
    json_enter_object(json);
    size_t line = (json->outer ? json->outer : json)->line;
    struct dump_node node = {ABSENT, ABSENT, ABSENT, ABSENT, {ABSENT, ABSENT}, line, NONE};
    while (json_next_key(json)) {
        if (json_key_is(json, "nodeid"))
            node.id = json_whole(json, 0, INT32_MAX);
        else if (json_key_is(json, "yes"))
            node.yes = json_whole(json, 0, INT32_MAX);
        else if (json_key_is(json, "no"))
            node.no = json_whole(json, 0, INT32_MAX);
        else if (json_key_is(json, "missing"))
            node.missing = json_whole(json, 0, INT32_MAX);
        else if (json_key_is(json, "split"))
            node.name = read_name(dump, json);
        else if (json_key_is(json, "split_condition") || json_key_is(json, "leaf"))
            read_content(dump, &node, json);
        else if (json_key_is(json, "children"))
            read_children(dump, &node, json);
        else
            json_skip(json);
    }
    PUSH(dump->nodes, node);
    return (long)dump->nodes.count - 1;
}

static long find_child(const struct dump *dump, const struct dump_node *node, long id)
{
    for (size_t i = 0; i < COUNT_OF(node->children); i++)
        if (id != ABSENT && node->children[i] != ABSENT && dump->nodes.items[node->children[i]].id == id)
            return node->children[i];
    return ABSENT;
}

static const char *describe(void *data, size_t place, struct raw_node *raw)
{
    struct dump *dump = data;
    const struct dump_node *node = &dump->nodes.items[place];
    if ((node->content == LEAF) != (node->name == NONE))
        return "it must have either 'leaf' or 'split'" JSON_DAMAGED;
    if (node->content == NOTHING)
        return "the dump leaves out the threshold of a Boolean feature; use save_model(\"model.json\")";
    if (node->content == LEAF) {
        for (size_t i = 0; i < node->count; i++)
            raw_node_add_value(raw, dump->numbers.items[node->first + i]);
        return NULL;
    }
    if (node->missing != node->yes && node->missing != node->no)
        return "'missing' is neither of its children" JSON_DAMAGED;

    long yes = find_child(dump, node, node->yes), no = find_child(dump, node, node->no);
    if (node->content == SET) {
        raw_node_set_split(raw, node->name, yes, no, node->missing == node->yes);
        for (size_t i = 0; i < node->count; i++)
            raw_node_add_code(raw, (long)dump->numbers.items[node->first + i]);
        return NULL;
    }
    double threshold = dump->numbers.items[node->first];
    dump->names.items[node->name].compared = true;
    dump->names.items[node->name].fractional |= threshold != floor(threshold);
    xgboost_set_split(raw, node->name, yes, no, node->missing == node->yes, threshold);
    return NULL;
}

static void locate(void *data, size_t place, size_t *line, long *number)
{
    const struct dump *dump = data;
    *line = dump->nodes.items[place].line;
    *number = dump->nodes.items[place].id;
}

static bool read_tree(struct dump *dump, struct json *json)
{
    struct tree_source source = {
        .describe = describe, dump, json->line, (long)dump->ensemble->members.count, .locate = locate};
    dump->nodes.count = dump->numbers.count = 0;
    if (json_peek(json) == JSON_TEXT) {
        struct input input;
        struct json inner;
        json_text(json);
        json_open_string(&inner, &input, json);
        source.root = read_node(dump, &inner);
        if (!json_close(&inner))
            return false;
    } else {
        source.root = read_node(dump, json);
    }
    source.node_count = dump->nodes.count;
    return json_ok(json) && ensemble_add_tree(dump->ensemble, &source);
}

/* The column of a feature that XGBoost named itself, such as "f12"; else ABSENT. */
static long column_of(const char *name)
{
    long column = 0;
    bool numbered = name[0] == 'f' && number_parse_whole(name + 1, 0, MOST_FEATURES - 1, &column);
    return numbered && text_equal(name + 1, NUMBER((double)column)) ? column : ABSENT;
}

/* Puts features that have only numbers in their columns, so that --features can name them. */
static bool number_features(const struct dump *dump)
{
    struct ensemble *ensemble = dump->ensemble;
    if (!dump->names.items)
        return true;
    struct feature *found = memory_copy(ensemble->features.items, ensemble->features.count, sizeof *found);
    size_t count = ensemble->features.count;
    bool ok = true;
    ensemble->features.count = 0;
    for (size_t f = 0; ok && f < count; f++) {
        size_t column = (size_t)column_of(dump->names.items[f].text);
        ok = ensemble_need_features(ensemble, column + 1);
        if (ok)
            ensemble->features.items[column] = found[f];
    }
    free(found);
    EACH (member, ensemble->members)
        EACH_CONDITION (condition, &member->tree)
            condition->variable = (uint32_t)column_of(dump->names.items[condition->variable].text);
    return ok;
}

static bool apply_names(const struct dump *dump)
{
    bool numbered = true;
    EACH (name, dump->names)
        numbered &= column_of(name->text) != ABSENT;
    if (numbered)
        return number_features(dump);
    for (size_t f = 0; f < dump->ensemble->features.count; f++)
        dump->ensemble->features.items[f].name = text_copy(dump->names.items[f].text);
    return true;
}

/* The trees take the classes in turn, unless each leaf has a value for all of them. */
static bool apply_classes(struct ensemble *ensemble, size_t classes)
{
    size_t trees = ensemble->members.count, width = trees ? ensemble->members.items[0].width : 1;
    size_t groups = width > 1 ? 1 : MAX(classes, 1);
    if (trees % groups || (width > 1 && classes && classes != width))
        return fail_as(ensemble->input->error, FAULT_USAGE,
                       "%s: --classes %zu does not fit its %zu trees, with %zu to a leaf",
                       ensemble->input->name, classes, trees, width);
    for (size_t t = 0; t < trees; t++) {
        struct member *member = &ensemble->members.items[t];
        if (member->width != width)
            return input_fail(ensemble->input, "the leaves of trees 0 and %zu differ in size" JSON_DAMAGED,
                              t);
        member->target = (uint32_t)(t % groups);
        member->round = (uint32_t)(t / groups);
    }
    while (ensemble->intercepts.count < groups * width)
        PUSH(ensemble->intercepts, 0);
    ensemble->softmax = classes > 1;
    return true;
}

static void warn_of_gaps(const struct dump *dump)
{
    const char *file = dump->ensemble->input->name;
    notice(dump->ensemble->input->context, NOTICE_WARNING,
           "%s: a dump lacks the intercept (--offset), the link (--link), the number of classes (--classes), "
           "the best round (--trees) and dart's weights; save_model(\"model.json\") keeps them all",
           file);
    EACH (name, dump->names)
        if (name->compared && !name->fractional)
            notice(dump->ensemble->input->context, NOTICE_WARNING,
                   "%s: a dump rounds up the thresholds of a column of integers; if '%s' is one, say so "
                   "with --integer",
                   file, name->text);
}

static bool read_dump(struct ensemble *ensemble, const struct reader_hints *hints)
{
    struct dump dump = {ensemble};
    struct json json;
    xgboost_start(ensemble);
    json_open(&json, ensemble->input);
    json_enter_array(&json);
    while (json_next_item(&json) && read_tree(&dump, &json))
        continue;
    bool ok = json_close(&json) && apply_names(&dump) && apply_classes(ensemble, (size_t)hints->classes);
    if (ok)
        warn_of_gaps(&dump);

    EACH (name, dump.names)
        free(name->text);
    hash_string_free(&dump.name_index);
    free(dump.names.items);
    free(dump.nodes.items);
    free(dump.numbers.items);
    return ok;
}

static bool recognises(const char *start, size_t length)
{
    return json_shows_key(start, length, "nodeid") ||
           (start[strspn(start, " \t\r\n")] == '[' && strstr(start, "\\\"nodeid\\\":"));
}

const struct ensemble_reader XGBOOST_DUMP_READER = {"an XGBoost dump", recognises, read_dump};
