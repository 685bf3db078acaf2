/* A CatBoost model's columns, and the list of tests on them that its splits refer to by number. */
#include "formats/catboost/catboost.h"

double catboost_read_border(struct json *json)
{
    double border = json_single(json);
    return isfinite(border) ? border : json_fail(json, "a border is not a finite number" JSON_DAMAGED);
}

/* The same hash is written with a sign in one place, and without in another. */
int32_t catboost_read_hash(struct json *json)
{
    long hash = json_whole(json, INT32_MIN, UINT32_MAX);
    return (int32_t)(hash > INT32_MAX ? hash - UINT32_MAX - 1 : hash);
}

static void read_column(struct catboost_column *column, size_t index, struct json *json)
{
    bool has_missing = false, as_true = false;
    for (json_enter_object(json); json_next_key(json);) {
        if (json_key_is(json, "flat_feature_index")) {
            column->feature = json_whole(json, 0, MOST_FEATURES - 1);
        } else if (json_key_is(json, "feature_index")) {
            json_whole(json, (long)index, (long)index);
        } else if (json_key_is(json, "feature_id") || json_key_is(json, "feature_name")) {
            const char *name = json_text(json);
            column->name = column->name || !*name ? column->name : text_copy(name);
        } else if (json_key_is(json, "borders")) {
            CATBOOST_EACH_ITEM(json)
            PUSH(column->cuts, catboost_read_border(json));
        } else if (json_key_is(json, "values")) {
            CATBOOST_EACH_ITEM(json)
            PUSH(column->cuts, catboost_read_hash(json));
        } else if (json_key_is(json, "has_nans")) {
            has_missing = json_number(json) != 0;
        } else if (json_key_is(json, "nan_value_treatment")) {
            as_true = text_equal(json_text(json), "AsTrue");
        } else {
            json_skip(json);
        }
    }
    column->missing_is_high = has_missing && as_true;
    if (column->feature < 0)
        json_fail(json, "a feature has no flat_feature_index" JSON_DAMAGED);
}

static void read_columns(catboost_columns *columns, struct json *json)
{
    CATBOOST_EACH_ITEM(json)
    {
        PUSH(*columns, (struct catboost_column){.feature = -1});
        read_column(&LAST(*columns), columns->count - 1, json);
    }
}

static void read_name(struct catboost *model, struct json *json)
{
    struct catboost_name name = {0};
    bool hashed = false;
    for (json_enter_object(json); json_next_key(json);) {
        hashed |= json_key_is(json, "hash");
        if (json_key_is(json, "hash"))
            name.hash = catboost_read_hash(json);
        else if (json_key_is(json, "value"))
            json_replace_text(json, &name.text);
        else
            json_skip(json);
    }
    if (!hashed || !name.text)
        json_fail(json, "a category lacks its hash or its name" JSON_DAMAGED);
    PUSH(model->names, name);
}

void catboost_read_features(struct catboost *model, struct json *json)
{
    for (json_enter_object(json); json_next_key(json);) {
        if (json_key_is(json, "float_features"))
            read_columns(&model->numbers, json);
        else if (json_key_is(json, "categorical_features"))
            read_columns(&model->categories, json);
        else if (json_key_is(json, "cat_features_hash"))
            CATBOOST_EACH_ITEM(json)
        read_name(model, json);
        else if (json_key_is(json, "ctrs")) CATBOOST_EACH_ITEM(json) catboost_read_counter(model, json);
        else json_skip(json);
    }
}

static void add_tests(struct catboost *model, enum catboost_kind kind, size_t index, const number_list *cuts)
{
    EACH (cut, *cuts)
        PUSH(model->tests, (struct catboost_test){kind, index, *cut});
}

static bool declare(struct catboost *model, const catboost_columns *columns, enum catboost_kind kind)
{
    for (size_t i = 0; i < columns->count; i++) {
        const struct catboost_column *column = &columns->items[i];
        if (!ensemble_need_features(model->ensemble, (size_t)column->feature + 1))
            return false;
        struct feature *feature = &model->ensemble->features.items[column->feature];
        if (feature->name)
            return catboost_fail(model, "two features have the index %ld" JSON_DAMAGED, column->feature);
        /* The library calls a column without a name by its number. */
        bool named = column->name && !text_equal(column->name, NUMBER((double)column->feature));
        feature->name = named ? text_copy(column->name) : text_format("f%ld", column->feature);
        feature->categorical = feature->never_missing = kind == CATBOOST_ONE_HOT;
        add_tests(model, kind, i, &column->cuts);
    }
    return true;
}

bool catboost_apply_features(struct catboost *model)
{
    if (!declare(model, &model->numbers, CATBOOST_BORDER) ||
        !declare(model, &model->categories, CATBOOST_ONE_HOT))
        return false;
    for (size_t i = 0; i < model->counters.count; i++)
        add_tests(model, CATBOOST_COUNTER, i, &model->counters.items[i].borders);
    return true;
}
