/* CatBoost's save_model(format="json"): the document, and what turns its trees into a prediction. */
#include "formats/catboost/catboost.h"

#include "base/context.h"

/* As predict_proba does for a classifier, and predict for a regressor. Other losses have no link. */
static const struct loss {
    const char *name;
    enum link_kind link;
} LOSSES[] = {
    {"Logloss", LINK_LOGISTIC},      {"CrossEntropy", LINK_LOGISTIC},
    {"Focal", LINK_LOGISTIC},        {"MultiClassOneVsAll", LINK_LOGISTIC},
    {"MultiLogloss", LINK_LOGISTIC}, {"MultiCrossEntropy", LINK_LOGISTIC},
    {"Poisson", LINK_EXP},           {"Tweedie", LINK_EXP},
};

/* What the file says beside its features and trees. */
struct outputs {
    char *loss;
    double scale;
    text_list class_names; /* by label */
    number_list labels;    /* by output */
};

bool catboost_enter_array(struct json *json)
{
    bool empty = json_peek(json) == JSON_NULL;
    (empty ? json_skip : json_enter_array)(json);
    return !empty;
}

static void read_loss_type(struct outputs *outputs, struct json *json)
{
    for (json_enter_object(json); json_next_key(json);) {
        if (json_key_is(json, "type"))
            json_replace_text(json, &outputs->loss);
        else
            json_skip(json);
    }
}

/* An object; in a sum of models, a string that holds the object; or "Tweedie:variance_power=1.5". */
static bool read_loss(struct outputs *outputs, struct json *json)
{
    if (json_peek(json) != JSON_TEXT) {
        read_loss_type(outputs, json);
        return json_ok(json);
    }
    const char *text = json_text(json);
    if (*text != '{') {
        free(outputs->loss);
        outputs->loss = text_copy_part(text, strcspn(text, ":"));
        return json_ok(json);
    }
    struct input input;
    struct json inner;
    json_open_string(&inner, &input, json);
    read_loss_type(outputs, &inner);
    return json_close(&inner);
}

/* The few settings that matter have names of their own, in whichever group of parameters. */
static void read_information(struct outputs *outputs, struct json *json)
{
    for (json_enter_object(json); json_next_key(json);) {
        bool group = json_key_is(json, "params") || json_key_is(json, "class_params") ||
                     json_key_is(json, "multiclass_params");
        if (group && json_peek(json) == JSON_OBJECT)
            read_information(outputs, json);
        else if (json_key_is(json, "loss_function"))
            read_loss(outputs, json);
        else if (json_key_is(json, "class_names") && json_peek(json) == JSON_ARRAY)
            json_labels(json, &outputs->class_names);
        else if (json_key_is(json, "class_to_label") && json_peek(json) == JSON_ARRAY)
            json_numbers(json, &outputs->labels);
        else
            json_skip(json);
    }
}

static void read_scale_and_bias(struct outputs *outputs, number_list *biases, struct json *json)
{
    json_enter_array(json);
    for (size_t i = 0; json_next_item(json); i++) {
        if (i == 0)
            outputs->scale = json_number(json);
        else if (json_peek(json) == JSON_NUMBER)
            PUSH(*biases, json_number(json));
        else
            CATBOOST_EACH_ITEM(json)
        PUSH(*biases, json_number(json));
    }
}

static void read_document(struct catboost *model, struct outputs *outputs, struct json *json)
{
    for (json_enter_object(json); json_next_key(json);) {
        if (json_key_is(json, "features_info"))
            catboost_read_features(model, json);
        else if (json_key_is(json, "ctr_data") && json_peek(json) != JSON_NULL)
            catboost_read_tables(model, json);
        else if (json_key_is(json, "oblivious_trees") || json_key_is(json, "trees"))
            catboost_read_trees(model, json, json_key_is(json, "oblivious_trees"));
        else if (json_key_is(json, "model_info") && json_peek(json) != JSON_NULL)
            read_information(outputs, json);
        else if (json_key_is(json, "scale_and_bias"))
            read_scale_and_bias(outputs, &model->ensemble->intercepts, json);
        else
            json_skip(json);
    }
}

static bool apply_scale_and_bias(const struct catboost *model, double scale)
{
    number_list *biases = &model->ensemble->intercepts;
    if (!model->roots.count)
        return catboost_fail(model, "the model has no trees");
    if (biases->count > 1 && biases->count != model->width)
        return catboost_fail(model, "has %zu biases for %zu outputs" JSON_DAMAGED, biases->count,
                             model->width);
    while (biases->count < model->width)
        PUSH(*biases, biases->count ? biases->items[0] : 0);
    EACH (member, model->ensemble->members)
        member->weight = scale;
    return true;
}

/* A class that training did not see has a name and no output. */
static void name_classes(struct ensemble *ensemble, const struct outputs *outputs)
{
    size_t count = ensemble->intercepts.count;
    bool binary = count == 1 && ensemble->link.kind == LINK_LOGISTIC;
    bool labelled = outputs->labels.count == count + binary;
    for (size_t k = 0; (binary || (labelled && count > 1)) && k < count + binary; k++) {
        double label = labelled ? outputs->labels.items[k] : (double)k;
        bool named = label >= 0 && label < (double)outputs->class_names.count;
        PUSH(ensemble->classes, text_copy(named ? outputs->class_names.items[(size_t)label] : NUMBER(label)));
    }
}

static void apply_loss(struct ensemble *ensemble, const char *loss)
{
    const char *file = ensemble->input->name;
    if (!loss || text_starts(loss, "PythonUserDefined")) {
        notice(ensemble->input->context, NOTICE_WARNING,
               "%s: names no loss of CatBoost's own, so the output is the raw score; --link gives it a link",
               file);
        return;
    }
    for (size_t i = 0; i < COUNT_OF(LOSSES); i++)
        if (text_equal(loss, LOSSES[i].name))
            ensemble->link = LINK_OF(LOSSES[i].link);
    ensemble->softmax = text_equal(loss, "MultiClass");
    if (text_equal(loss, "RMSEWithUncertainty"))
        notice(ensemble->input->context, NOTICE_WARNING,
               "%s: --class 0 is the mean; --class 1 is the logarithm of the standard deviation, where "
               "CatBoost's predict gives the variance",
               file);
}

static void free_columns(struct catboost_column *columns, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        free(columns[i].name);
        free(columns[i].cuts.items);
        free(columns[i].members.items);
    }
    free(columns);
}

static void free_model(struct catboost *model)
{
    free_columns(model->numbers.items, model->numbers.count);
    free_columns(model->categories.items, model->categories.count);
    EACH (name, model->names)
        free(name->text);
    EACH (counter, model->counters) {
        free(counter->identifier);
        free(counter->elements.items);
        free(counter->borders.items);
    }
    EACH (table, model->tables) {
        free(table->identifier);
        free(table->rows.items);
        free(table->counts.items);
    }
    free(model->names.items);
    free(model->counters.items);
    free(model->tables.items);
    free(model->tests.items);
    free(model->nodes.items);
    free(model->roots.items);
    free(model->values.items);
}

static bool read_model(struct ensemble *ensemble, const struct reader_hints *hints)
{
    (void)hints;
    struct catboost model = {ensemble};
    struct outputs outputs = {.scale = 1};
    struct json json;
    ensemble->name_prefix = "f";
    ensemble->first_number = 0;
    ensemble->single = ensemble->missing = true;

    json_open(&json, ensemble->input);
    read_document(&model, &outputs, &json);
    bool ok = json_close(&json) && catboost_apply_features(&model) && catboost_connect_counters(&model) &&
              catboost_apply_categories(&model) && catboost_apply_trees(&model) &&
              apply_scale_and_bias(&model, outputs.scale);
    if (ok) {
        apply_loss(ensemble, outputs.loss);
        name_classes(ensemble, &outputs);
    }
    free_model(&model);
    free(outputs.loss);
    free(outputs.labels.items);
    text_list_free(&outputs.class_names);
    return ok;
}

/* Whichever of these comes first may fill the sample. */
static bool recognises(const char *start, size_t length)
{
    static const char *const KEYS[] = {"features_info", "ctr_data", "oblivious_trees",
                                       "catboost_version_info"};
    for (size_t i = 0; i < COUNT_OF(KEYS); i++)
        if (json_shows_key(start, length, KEYS[i]))
            return true;
    return false;
}

const struct ensemble_reader CATBOOST_READER = {"a CatBoost model", recognises, read_model};
