/* The features of a saved XGBoost model: their names and types, and from 3.1 their categories' names. */
#include "base/context.h"
#include "formats/xgboost/xgboost.h"

/* A column's categories: whole numbers, or else bytes that `offsets` cut into names. */
struct column {
    number_list offsets, values;
};

static bool read_numbers(const struct column *column, text_list *labels)
{
    EACH (value, column->values) {
        if (!(fabs(*value) < 0x1p53))
            return false;
        PUSH(*labels, text_copy(NUMBER(*value)));
    }
    return true;
}

static bool cut_name(const number_list *bytes, double start, double end, text_list *labels)
{
    if (!(start >= 0 && start <= end && end <= (double)bytes->count))
        return false;
    char *name = NEW(char, (size_t)end - (size_t)start + 1);
    PUSH(*labels, name);
    for (size_t i = (size_t)start; i < (size_t)end; i++) {
        double byte = bytes->items[i];
        if (!(byte >= INT8_MIN && byte <= UINT8_MAX) || !(int)byte)
            return false;
        *name++ = (char)(int)byte;
    }
    return true;
}

static bool read_names(const struct column *column, text_list *labels)
{
    const double *offsets = column->offsets.items;
    for (size_t i = 1; i < column->offsets.count; i++)
        if (!cut_name(&column->values, offsets[i - 1], offsets[i], labels))
            return false;
    return offsets[0] == 0 && LAST(column->offsets) == (double)column->values.count;
}

static void read_column(struct ensemble *ensemble, size_t index, struct json *json)
{
    struct column column = {0};
    bool numbered = false;
    for (json_enter_object(json); json_next_key(json);) {
        numbered |= json_key_is(json, "type");
        if (json_key_is(json, "offsets"))
            json_numbers(json, &column.offsets);
        else if (json_key_is(json, "values"))
            json_numbers(json, &column.values);
        else
            json_skip(json);
    }
    if (json_ok(json) && column.values.count && ensemble_need_features(ensemble, index + 1)) {
        text_list *labels = &ensemble->features.items[index].labels;
        if (numbered && !read_numbers(&column, labels))
            json_fail(json, "a category of feature %zu is a number of over 53 bits; train with strings",
                      index);
        else if (!numbered && !(column.offsets.count && read_names(&column, labels)))
            json_fail(json, "the categories of feature %zu do not fit their offsets" JSON_DAMAGED, index);
    }
    free(column.offsets.items);
    free(column.values.items);
}

void xgboost_read_categories(struct xgboost *model, struct json *json)
{
    for (json_enter_object(json); json_next_key(json);) {
        if (!json_key_is(json, "enc") || json_peek(json) == JSON_NULL) {
            json_skip(json);
            continue;
        }
        json_enter_array(json);
        for (size_t index = 0; json_next_item(json); index++)
            read_column(model->ensemble, index, json);
    }
}

static bool is_ascii(const char *text)
{
    while (*text && (unsigned char)*text < 0x80)
        text++;
    return !*text;
}

/* Early versions measure names in characters and store that many bytes, so they cut them wrongly. */
static void drop_garbled_labels(const struct xgboost *model, size_t index)
{
    struct feature *feature = &model->ensemble->features.items[index];
    bool sound = true;
    EACH (label, feature->labels)
        sound &= model->version >= XGBOOST_VERSION(3, 4, 0) || is_ascii(*label);
    if (sound)
        return;
    notice(model->ensemble->input->context, NOTICE_WARNING,
           "%s: XGBoost has garbled the names outside ASCII of feature %zu's categories, so they go by their "
           "codes, from 0; training with 3.4 or later keeps the names",
           model->ensemble->input->name, index);
    for (size_t code = 0; code < feature->labels.count; code++)
        PUSH(feature->codes, (double)code);
    text_list_free(&feature->labels);
}

bool xgboost_apply_features(struct xgboost *model)
{
    struct ensemble *ensemble = model->ensemble;
    size_t count = (size_t)model->features;
    if (ensemble->features.count > count || (model->names.count && model->names.count != count) ||
        (model->types.count && model->types.count != count))
        return xgboost_fail(model, "num_feature is %zu, and the trees, names or types disagree" JSON_DAMAGED,
                            count);
    if (!ensemble_need_features(ensemble, count))
        return false;
    for (size_t f = 0; f < count; f++) {
        struct feature *feature = &ensemble->features.items[f];
        if (model->names.count)
            feature->name = text_copy(model->names.items[f]);
        /* Tree methods that know no categories split their codes as numbers. */
        feature->categorical =
            model->types.count && text_equal(model->types.items[f], "c") && !feature->split_as_number;
        feature->closed = feature->labels.count;
        drop_garbled_labels(model, f);
    }
    if (model->default_in_set && model->version < XGBOOST_VERSION(1, 7, 0))
        notice(model->ensemble->input->context, NOTICE_WARNING,
               "%s: categories are read as XGBoost 1.7 and later read this file; earlier versions take a "
               "negative code, or one far above a split's own, for a missing value",
               ensemble->input->name);
    return true;
}
