/*
 * lib/formats/catboost reads CatBoost's JSON models, and expands their splits on counters (CTRs) into tests
 * of one feature each.
 *
 * This header has the reader, and what its files share.
 */
#ifndef MOP_FORMATS_CATBOOST_CATBOOST_H
#define MOP_FORMATS_CATBOOST_CATBOOST_H

#include "formats/ensemble/ensemble_reader.h"
#include "io/json.h"

extern const struct ensemble_reader CATBOOST_READER;

/* Splits count numbers and categories apart. CatBoost knows a category by a 32-bit hash of its name. */
struct catboost_column {
    long feature; /* its place among all columns */
    char *name;
    number_list cuts;     /* a number's borders, or the hashes that have one-hot tests */
    bool missing_is_high; /* of a number */
    number_list members;  /* of a category: by code, its places in the model's `names` */
};

typedef VECTOR(struct catboost_column) catboost_columns;

/* CATBOOST_CATEGORY is no test, but the category itself as an element of a counter. */
enum catboost_kind { CATBOOST_BORDER, CATBOOST_ONE_HOT, CATBOOST_COUNTER, CATBOOST_CATEGORY };

/* `index` is among the numbers, the categories or the counters, by kind. */
struct catboost_test {
    enum catboost_kind kind;
    size_t index;
    double value; /* a border, or a hash */
};

typedef VECTOR(struct catboost_test) catboost_tests;

struct catboost_row {
    uint64_t key;
    size_t first;
};

/* What training counted for each combination of some categories and tests. */
struct catboost_table {
    char *identifier;
    VECTOR(struct catboost_row) rows; /* sorted by key */
    number_list counts;               /* `width` for each row, from its `first` */
    size_t width;
    double denominator;
};

enum catboost_statistic {
    CATBOOST_UNSTATED,
    CATBOOST_ABOVE,    /* the share of the row's targets above a bucket */
    CATBOOST_BUCKET,   /* the share within it */
    CATBOOST_MEAN,     /* their mean */
    CATBOOST_FREQUENCY /* how often the combination occurred */
};

enum { CATBOOST_MOST_ELEMENTS = 32 };

/* A number that CatBoost computes from a row of a table, and splits like a feature. It calls this a CTR. */
struct catboost_counter {
    char *identifier;
    const struct catboost_table *table;
    catboost_tests elements; /* categories, and tests of features; their values make the row's key */
    number_list borders;
    enum catboost_statistic statistic;
    size_t bucket;
    float prior_good, prior_total, shift, scale;
};

/* A split's `first` is its test; a leaf's is the first of its values, and it has no children. */
struct catboost_node {
    size_t first;
    uint32_t no, yes;
};

struct catboost_name {
    int32_t hash;
    char *text;
};

/* Keys come in any order, so the model is read whole before any of it is applied. */
struct catboost {
    struct ensemble *ensemble;
    catboost_columns numbers, categories;
    VECTOR(struct catboost_name) names; /* of the categories of all columns together */
    VECTOR(struct catboost_counter) counters;
    VECTOR(struct catboost_table) tables;
    catboost_tests tests; /* by split_index */

    VECTOR(struct catboost_node) nodes;
    index_list roots;
    number_list values;
    size_t width; /* of every leaf */
};

/* Each reads one value, and records a fault in the input. */
void catboost_read_features(struct catboost *model, struct json *json);
void catboost_read_tables(struct catboost *model, struct json *json);
void catboost_read_counter(struct catboost *model, struct json *json);
void catboost_read_trees(struct catboost *model, struct json *json, bool symmetric);
int32_t catboost_read_hash(struct json *json);
double catboost_read_border(struct json *json);

/* CatBoost writes an empty array as null. Enters an array, or else skips the null and is false. */
bool catboost_enter_array(struct json *json);

#define CATBOOST_EACH_ITEM(json) for (bool open_ = catboost_enter_array(json); open_ && json_next_item(json);)

/* In this order, they complete the ensemble once the whole file is read. */
MUST_CHECK bool catboost_apply_features(struct catboost *model);
MUST_CHECK bool catboost_connect_counters(struct catboost *model);
MUST_CHECK bool catboost_apply_categories(struct catboost *model);
MUST_CHECK bool catboost_apply_trees(const struct catboost *model);

/* A key starts at 0, and takes in each element's value in turn: a category's hash, or a test's 0 or 1. */
uint64_t catboost_extend_key(uint64_t key, int32_t value);

/* NULL for a combination that training did not see. */
const struct catboost_row *catboost_find_row(const struct catboost_table *table, uint64_t key);

/* `row` may be NULL. */
float catboost_counter_value(const struct catboost_counter *counter, const struct catboost_row *row);

#define catboost_fail(model, ...) input_fail((model)->ensemble->input, __VA_ARGS__)

#define CATBOOST_TOO_MANY                                                                 \
    "its counters (CTRs) combine too many categories to be written as trees; train with " \
    "max_ctr_complexity=1, or with a larger one_hot_max_size"

#endif
