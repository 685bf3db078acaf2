/* CatBoost's counters: statistics of the target over the training rows that share some categories. */
#include <errno.h>

#include "formats/catboost/catboost.h"

/* The key of an empty slot of CatBoost's hash table, which is written out with the rest. */
static const uint64_t NO_KEY = UINT64_MAX;

uint64_t catboost_extend_key(uint64_t key, int32_t value)
{
    const uint64_t multiplier = UINT64_C(0x4906ba494954cb65);
    return multiplier * (key + multiplier * (uint64_t)(int64_t)value);
}

static int compare_rows(const void *a, const void *b)
{
    return COMPARE(((const struct catboost_row *)a)->key, ((const struct catboost_row *)b)->key);
}

const struct catboost_row *catboost_find_row(const struct catboost_table *table, uint64_t key)
{
    struct catboost_row wanted = {key};
    return table->rows.count
               ? bsearch(&wanted, table->rows.items, table->rows.count, sizeof wanted, compare_rows)
               : NULL;
}

/* The arithmetic is CatBoost's, in single precision: borders lie just below the values that occur. */
float catboost_counter_value(const struct catboost_counter *counter, const struct catboost_row *row)
{
    const struct catboost_table *table = counter->table;
    const double *counts = row ? table->counts.items + row->first : NULL;
    double good = 0, total = 0;
    if (counter->statistic == CATBOOST_FREQUENCY) {
        good = row ? counts[0] : 0;
        total = table->denominator;
    } else if (row && counter->statistic == CATBOOST_MEAN) {
        good = counts[0];
        total = counts[1];
    } else {
        for (size_t k = 0; row && k < table->width; k++) {
            if (counter->statistic == CATBOOST_BUCKET ? k == counter->bucket : k > counter->bucket)
                good += counts[k];
            total += counts[k];
        }
    }
    float share = ((float)number_to_single(good) + counter->prior_good) /
                  ((float)number_to_single(total) + counter->prior_total);
    return (share + counter->shift) * counter->scale;
}

/* A key needs all of 64 bits, so it is a string. */
static uint64_t read_key(struct json *json)
{
    const char *text = json_text(json);
    char *end = NULL;
    errno = 0;
    uint64_t key = strtoull(text, &end, 10);
    if (!text_is_digit(*text) || *end || errno)
        json_fail(json, "'%.40s' is not the key of a counter" JSON_DAMAGED, text);
    return key;
}

/* One flat array: each key, and then its counts. */
static void read_rows(struct catboost_table *table, struct json *json)
{
    CATBOOST_EACH_ITEM(json)
    {
        if (json_peek(json) == JSON_TEXT)
            PUSH(table->rows, (struct catboost_row){read_key(json), table->counts.count});
        else
            PUSH(table->counts, json_number(json));
    }
    table->width = table->rows.count ? table->counts.count / table->rows.count : 0;
    bool even = table->width * table->rows.count == table->counts.count;
    for (size_t i = 0; i < table->rows.count; i++)
        even &= table->rows.items[i].first == i * table->width;
    if (!even)
        json_fail(json, "the keys of a counter differ in their number of counts" JSON_DAMAGED);
    SORT(table->rows, compare_rows);
    while (table->rows.count && LAST(table->rows).key == NO_KEY)
        table->rows.count--;
}

void catboost_read_tables(struct catboost *model, struct json *json)
{
    for (json_enter_object(json); json_next_key(json);) {
        struct catboost_table table = {text_copy(json->text.items)};
        for (json_enter_object(json); json_next_key(json);) {
            if (json_key_is(json, "hash_map") && !table.rows.items)
                read_rows(&table, json);
            else if (json_key_is(json, "counter_denominator"))
                table.denominator = json_number(json);
            else
                json_skip(json);
        }
        PUSH(model->tables, table);
    }
}

/* An element with a border or a value is a test; one with neither is the category itself. */
static struct catboost_test read_element(struct json *json)
{
    struct catboost_test element = {CATBOOST_CATEGORY, NONE};
    for (json_enter_object(json); json_next_key(json);) {
        if (json_key_is(json, "cat_feature_index") || json_key_is(json, "float_feature_index")) {
            element.index = (size_t)json_whole(json, 0, MOST_FEATURES);
        } else if (json_key_is(json, "border")) {
            element.kind = CATBOOST_BORDER;
            element.value = catboost_read_border(json);
        } else if (json_key_is(json, "value")) {
            element.kind = CATBOOST_ONE_HOT;
            element.value = catboost_read_hash(json);
        } else {
            json_skip(json);
        }
    }
    return element;
}

static enum catboost_statistic read_statistic(struct json *json)
{
    static const struct {
        const char *name;
        enum catboost_statistic statistic;
    } TYPES[] = {
        {"Borders", CATBOOST_ABOVE},
        {"Buckets", CATBOOST_BUCKET},
        {"BinarizedTargetMeanValue", CATBOOST_MEAN},
        {"FloatTargetMeanValue", CATBOOST_MEAN},
        {"Counter", CATBOOST_FREQUENCY},
        {"FeatureFreq", CATBOOST_FREQUENCY},
    };
    const char *name = json_text(json);
    for (size_t i = 0; i < COUNT_OF(TYPES); i++)
        if (text_equal(name, TYPES[i].name))
            return TYPES[i].statistic;
    json_fail(json, "the counter '%.40s' is unknown; train with a larger one_hot_max_size", name);
    return CATBOOST_UNSTATED;
}

void catboost_read_counter(struct catboost *model, struct json *json)
{
    struct catboost_counter counter = {.prior_good = NAN, .prior_total = NAN, .shift = NAN, .scale = NAN};
    for (json_enter_object(json); json_next_key(json);) {
        if (json_key_is(json, "identifier"))
            json_replace_text(json, &counter.identifier);
        else if (json_key_is(json, "ctr_type"))
            counter.statistic = read_statistic(json);
        else if (json_key_is(json, "elements"))
            CATBOOST_EACH_ITEM(json)
        PUSH(counter.elements, read_element(json));
        else if (json_key_is(json, "borders")) CATBOOST_EACH_ITEM(json)
            PUSH(counter.borders, catboost_read_border(json));
        else if (json_key_is(json, "target_border_idx")) counter.bucket =
            (size_t)json_whole(json, 0, INT32_MAX);
        else if (json_key_is(json, "prior_numerator")) counter.prior_good = (float)json_single(json);
        else if (json_key_is(json, "prior_denomerator")) counter.prior_total = (float)json_single(json);
        else if (json_key_is(json, "shift")) counter.shift = (float)json_single(json);
        else if (json_key_is(json, "scale")) counter.scale = (float)json_single(json);
        else json_skip(json);
    }
    PUSH(model->counters, counter);
}

static bool is_sound(const struct catboost *model, const struct catboost_counter *counter)
{
    const catboost_tests *elements = &counter->elements;
    EACH (element, *elements)
        if (element->index >= (element->kind == CATBOOST_BORDER ? model->numbers : model->categories).count)
            return false;
    return elements->count && elements->count <= CATBOOST_MOST_ELEMENTS &&
           elements->items[0].kind == CATBOOST_CATEGORY && counter->table && counter->statistic &&
           counter->table->width > (counter->statistic == CATBOOST_MEAN) &&
           isfinite(counter->prior_good + counter->prior_total + counter->shift + counter->scale);
}

bool catboost_connect_counters(struct catboost *model)
{
    struct hash_string index = {0};
    for (uint32_t t = 0; t < model->tables.count; t++)
        if (hash_string_find(&index, model->tables.items[t].identifier) == NONE)
            hash_string_add(&index, model->tables.items[t].identifier, t);
    EACH (counter, model->counters) {
        uint32_t table = counter->identifier ? hash_string_find(&index, counter->identifier) : NONE;
        counter->table = table == NONE ? NULL : &model->tables.items[table];
        if (!is_sound(model, counter))
            catboost_fail(model, "counter %td lacks its table, its features or a parameter" JSON_DAMAGED,
                          counter - model->counters.items);
    }
    hash_string_free(&index);
    return !input_failed(model->ensemble->input);
}
