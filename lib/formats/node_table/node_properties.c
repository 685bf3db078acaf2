/* The rows of a node table that describe the model as a whole. */
#include "formats/node_table/node_table.h"

#define CATEGORY_PREFIX "category."

uint32_t node_properties_add_feature(struct node_table *nodes, const char *name)
{
    uint32_t index = (uint32_t)nodes->ensemble->features.count;
    PUSH(nodes->ensemble->features, (struct feature){.name = text_copy(name)});
    hash_string_add(&nodes->features, LAST(nodes->ensemble->features).name, index);
    return index;
}

uint32_t node_properties_add_class(struct node_table *nodes, const char *name)
{
    uint32_t index = (uint32_t)nodes->ensemble->classes.count;
    PUSH(nodes->ensemble->classes, text_copy(name));
    hash_string_add(&nodes->classes, LAST(nodes->ensemble->classes), index);
    return index;
}

static bool refuse(const struct node_table *nodes, const char *wanted)
{
    return input_fail(nodes->table.input, "the property '%s' is '%.40s', and must be %s",
                      node_table_cell(nodes, COLUMN_PROPERTY), node_table_cell(nodes, COLUMN_VALUE), wanted);
}

static bool read_finite(const struct node_table *nodes, double *number)
{
    return table_number(&nodes->table, nodes->columns[COLUMN_VALUE], number) &&
           (isfinite(*number) || refuse(nodes, "a finite number"));
}

static bool read_trees(struct node_table *nodes, const char *value)
{
    return number_parse_whole(value, 1, INT32_MAX, &nodes->tree_count) || refuse(nodes, "a count");
}

static bool read_best(struct node_table *nodes, const char *value)
{
    long rounds = 0;
    bool ok = number_parse_whole(value, 1, INT32_MAX, &rounds) || refuse(nodes, "a count");
    nodes->ensemble->best_rounds = (size_t)rounds;
    return ok;
}

static bool read_combine(struct node_table *nodes, const char *value)
{
    bool sum = text_equal(value, "sum");
    nodes->ensemble->combination = sum ? COMBINE_SUM : COMBINE_AVERAGE;
    return sum || text_equal(value, "average") || refuse(nodes, "'sum' or 'average'");
}

static bool read_precision(struct node_table *nodes, const char *value)
{
    nodes->ensemble->single = text_equal(value, "single");
    return nodes->ensemble->single || text_equal(value, "double") || refuse(nodes, "'single' or 'double'");
}

static bool read_intercept(struct node_table *nodes, const char *value)
{
    (void)value;
    PUSH(nodes->ensemble->intercepts, 0);
    return read_finite(nodes, &LAST(nodes->ensemble->intercepts));
}

static bool read_scale(struct node_table *nodes, const char *value)
{
    (void)value;
    return read_finite(nodes, &nodes->scale);
}

static bool read_link(struct node_table *nodes, const char *value)
{
    nodes->ensemble->softmax = text_equal(value, "softmax");
    return nodes->ensemble->softmax || link_parse(value, &nodes->ensemble->link.kind) ||
           refuse(nodes, "'softmax' or a link that --link takes");
}

static bool read_steepness(struct node_table *nodes, const char *value)
{
    (void)value;
    struct link *link = &nodes->ensemble->link;
    return read_finite(nodes, &link->scale) && (link->scale > 0 || refuse(nodes, "positive"));
}

/* The links of predict.gbm(type = "response"). */
static bool read_distribution(struct node_table *nodes, const char *value)
{
    static const struct {
        const char *name;
        struct link link;
    } DISTRIBUTIONS[] = {
        {"adaboost", {LINK_LOGISTIC, 2}},    {"bernoulli", {LINK_LOGISTIC, 1}},
        {"coxph", {LINK_IDENTITY, 1}},       {"gaussian", {LINK_IDENTITY, 1}},
        {"huberized", {LINK_IDENTITY, 1}},   {"laplace", {LINK_IDENTITY, 1}},
        {"multinomial", {LINK_IDENTITY, 1}}, {"pairwise", {LINK_LOGISTIC, 1}},
        {"poisson", {LINK_EXP, 1}},          {"quantile", {LINK_IDENTITY, 1}},
        {"tdist", {LINK_IDENTITY, 1}},
    };
    nodes->ensemble->softmax = text_equal(value, "multinomial");
    for (size_t i = 0; i < COUNT_OF(DISTRIBUTIONS); i++) {
        if (text_equal(value, DISTRIBUTIONS[i].name)) {
            nodes->ensemble->link = DISTRIBUTIONS[i].link;
            return true;
        }
    }
    return refuse(nodes, "a distribution of gbm 2");
}

static bool read_feature(struct node_table *nodes, const char *value)
{
    if (hash_string_find(&nodes->features, value) != NONE)
        return input_fail(nodes->table.input, "two features are called '%s'; rename one", value);
    node_properties_add_feature(nodes, value);
    return true;
}

static bool read_class(struct node_table *nodes, const char *value)
{
    if (hash_string_find(&nodes->classes, value) != NONE)
        return input_fail(nodes->table.input, "two classes or targets are called '%s'; rename one", value);
    node_properties_add_class(nodes, value);
    return true;
}

static bool read_target(struct node_table *nodes, const char *value)
{
    nodes->targets = true;
    return read_class(nodes, value);
}

static struct feature *find_feature(const struct node_table *nodes, const char *name)
{
    uint32_t index = hash_string_find(&nodes->features, name);
    if (index == NONE)
        return input_fail(nodes->table.input, "no 'feature' above is called '%s'", name), NULL;
    return &nodes->ensemble->features.items[index];
}

static bool read_unordered(struct node_table *nodes, const char *value)
{
    struct feature *feature = find_feature(nodes, value);
    if (feature)
        feature->categorical = true;
    return feature;
}

/* A library that knows missing values takes a new category for one, and the others refuse it. */
static bool read_category(struct node_table *nodes, const char *name, const char *label)
{
    struct feature *feature = find_feature(nodes, name);
    if (!feature)
        return false;
    PUSH(feature->labels, text_copy(label));
    feature->unlisted_is_missing = node_table_has(nodes, COLUMN_MISSING);
    feature->closed = !feature->unlisted_is_missing;
    return true;
}

static bool read_sides(struct node_table *nodes, const char *value)
{
    char *words = text_copy(value), *rest = words, *side = NEW(char, strlen(value) + 1);
    PUSH(nodes->sides, side);
    bool ok = true;
    for (const char *word = NULL; ok && (word = text_next_word(&rest));) {
        long direction = 0;
        ok = number_parse_whole(word, -1, 1, &direction) || refuse(nodes, "a list of -1, 0 and 1");
        *side++ = "LMR"[ok ? direction + 1 : 0];
    }
    free(words);
    return ok;
}

static const struct {
    const char *name;
    bool (*read)(struct node_table *nodes, const char *value);
} PROPERTIES[] = {
    {"trees", read_trees},         {"best", read_best},           {"combine", read_combine},
    {"precision", read_precision}, {"intercept", read_intercept}, {"scale", read_scale},
    {"link", read_link},           {"steepness", read_steepness}, {"distribution", read_distribution},
    {"feature", read_feature},     {"class", read_class},         {"target", read_target},
    {"unordered", read_unordered}, {"c.splits", read_sides},
};

bool node_properties_read(struct node_table *nodes)
{
    const char *name = node_table_cell(nodes, COLUMN_PROPERTY), *value = node_table_cell(nodes, COLUMN_VALUE);
    if (text_starts(name, CATEGORY_PREFIX))
        return read_category(nodes, name + strlen(CATEGORY_PREFIX), value);
    struct suggestion suggestion = {.word = name};
    for (size_t i = 0; i < COUNT_OF(PROPERTIES); i++) {
        if (text_equal(name, PROPERTIES[i].name))
            return PROPERTIES[i].read(nodes, value);
        suggestion_offer(&suggestion, PROPERTIES[i].name);
    }
    return input_fail(nodes->table.input, "there is no property '%.40s'; %s", name,
                      suggestion_advice(&suggestion, "ens2mop(1) lists them"));
}

static bool name_vector(struct node_table *nodes)
{
    nodes->targets = true;
    EACH (column, nodes->vector_columns)
        if (!read_class(nodes, strchr(nodes->table.names.items[*column], '.') + 1))
            return false;
    return true;
}

bool node_properties_finish(struct node_table *nodes)
{
    const struct ensemble *ensemble = nodes->ensemble;
    struct input *input = ensemble->input;
    size_t width = nodes->vector_columns.count;
    if (!ensemble->classes.count && width && !name_vector(nodes))
        return false;
    nodes->features_listed = ensemble->features.count;
    nodes->classes_listed = ensemble->classes.count;
    nodes->votes = nodes->classes_listed && !nodes->targets && !width && !ensemble->softmax &&
                   ensemble->link.kind == LINK_IDENTITY;

    if (node_table_has(nodes, COLUMN_PROPERTY) && !nodes->tree_count)
        return input_fail(input, "the property 'trees' must come before the nodes; is the file cut off?");
    if (width && width != ensemble->classes.count)
        return input_fail(input, "the table has %zu classes or targets, and %zu columns 'pred.NAME'",
                          ensemble->classes.count, width);
    if (ensemble->softmax && ensemble->classes.count < 2)
        return input_fail(input, "a softmax needs the property 'class' for each class");
    if (ensemble->link.kind == LINK_IDENTITY && ensemble->link.scale != 1)
        return input_fail(input, "the property 'steepness' needs a link other than identity and softmax");
    EACH (feature, ensemble->features)
        if (feature->categorical && !feature->labels.count)
            return input_fail(input,
                              "'%s' is unordered, and no property '" CATEGORY_PREFIX "%s' lists its levels",
                              feature->name, feature->name);
    return true;
}
