/* The two shapes in which CatBoost saves trees. Both become nodes that refer to the model's tests. */
#include "formats/catboost/catboost.h"

enum { DEEPEST_SYMMETRIC = 30 };

/* Like CatBoost, this goes by split_index alone: a counter's split has nothing else that names it. */
static size_t read_split(struct json *json)
{
    long test = -1;
    for (json_enter_object(json); json_next_key(json);) {
        if (json_key_is(json, "split_index")) {
            test = json_whole(json, 0, INT32_MAX);
        } else if (json_key_is(json, "split_type")) {
            const char *type = json_text(json);
            if (!text_equal(type, "FloatFeature") && !text_equal(type, "OneHotFeature") &&
                !text_equal(type, "OnlineCtr"))
                json_fail(json, "the split '%.40s' is unknown; train without text and embedding features",
                          type);
        } else {
            json_skip(json);
        }
    }
    return test < 0 ? json_fail(json, "a split has no split_index" JSON_DAMAGED) : (size_t)test;
}

static void read_values(struct catboost *model, struct json *json)
{
    if (json_peek(json) == JSON_NUMBER)
        PUSH(model->values, json_number(json));
    else
        CATBOOST_EACH_ITEM(json)
    PUSH(model->values, json_number(json));
}

static bool check_width(struct catboost *model, size_t values, size_t leaves, struct json *json)
{
    model->width = model->width ? model->width : values / leaves;
    return (model->width && model->width <= MOST_TARGETS && model->width * leaves == values) ||
           json_fail(json, "tree %zu has the wrong number of leaf values" JSON_DAMAGED, model->roots.count);
}

static uint32_t add_node(struct catboost *model, size_t first, uint32_t no, uint32_t yes)
{
    PUSH(model->nodes, (struct catboost_node){first, no, yes});
    return (uint32_t)model->nodes.count - 1;
}

/* Split i gives bit i of the leaf's number, so the last split halves the leaves. */
static uint32_t unfold(struct catboost *model, const size_t *tests, size_t depth, size_t first_value)
{
    if (!depth--)
        return add_node(model, first_value, NONE, NONE);
    uint32_t no = unfold(model, tests, depth, first_value);
    uint32_t yes = unfold(model, tests, depth, first_value + (model->width << depth));
    return add_node(model, tests[depth], no, yes);
}

static uint32_t read_symmetric(struct catboost *model, struct json *json)
{
    size_t tests[DEEPEST_SYMMETRIC] = {0}, depth = 0, first = model->values.count;
    for (json_enter_object(json); json_next_key(json);) {
        if (json_key_is(json, "leaf_values")) {
            read_values(model, json);
        } else if (json_key_is(json, "splits")) {
            CATBOOST_EACH_ITEM(json)
            {
                if (depth < DEEPEST_SYMMETRIC)
                    tests[depth++] = read_split(json);
                else
                    json_fail(json, "a symmetric tree has more than %d splits" JSON_DAMAGED,
                              DEEPEST_SYMMETRIC);
            }
        } else {
            json_skip(json);
        }
    }
    bool ok = check_width(model, model->values.count - first, (size_t)1 << depth, json);
    return ok ? unfold(model, tests, depth, first) : NONE;
}

static uint32_t read_nested(struct catboost *model, struct json *json)
{
    size_t test = NONE, first_value = NONE;
    uint32_t no = NONE, yes = NONE;
    for (json_enter_object(json); json_next_key(json);) {
        if (json_key_is(json, "value")) {
            first_value = model->values.count;
            read_values(model, json);
            check_width(model, model->values.count - first_value, 1, json);
        } else if (json_key_is(json, "split")) {
            test = read_split(json);
        } else if (json_key_is(json, "left")) {
            no = read_nested(model, json);
        } else if (json_key_is(json, "right")) {
            yes = read_nested(model, json);
        } else {
            json_skip(json);
        }
    }
    if (first_value != NONE)
        return add_node(model, first_value, NONE, NONE);
    if (test == NONE || no == NONE || yes == NONE)
        json_fail(json, "a node has neither a value, nor a split and two children" JSON_DAMAGED);
    return add_node(model, test, no, yes);
}

void catboost_read_trees(struct catboost *model, struct json *json, bool symmetric)
{
    CATBOOST_EACH_ITEM(json)
    PUSH(model->roots, symmetric ? read_symmetric(model, json) : read_nested(model, json));
}
