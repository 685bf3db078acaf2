/*
 * lib/formats/xgboost reads XGBoost's saved models, as JSON or UBJSON, and its JSON dumps.
 *
 * This header has the two readers, and what their files share.
 */
#ifndef MOP_FORMATS_XGBOOST_XGBOOST_H
#define MOP_FORMATS_XGBOOST_XGBOOST_H

#include "formats/ensemble/ensemble_reader.h"
#include "io/json.h"

extern const struct ensemble_reader XGBOOST_READER, XGBOOST_DUMP_READER;

#define XGBOOST_VERSION(major, minor, patch) ((major)*1000000L + (minor)*1000L + (patch))

/* XGBoost takes a larger code for no category at all. */
enum { XGBOOST_LARGEST_CODE = (1 << 24) - 1 };

/* What a saved model says beside its trees. Keys come in any order, so it is applied at the end. */
struct xgboost {
    struct ensemble *ensemble;
    long version;
    char *booster, *objective, *base_score;
    long features, classes, trees;        /* as claimed; -1 if not */
    long targets, parallel_trees;         /* 0 before 1.6 */
    long best_iteration, best_tree_limit; /* -1 for none */
    number_list tree_targets, round_starts, tree_weights;
    text_list names, types;
    bool is_configuration;
    bool default_in_set; /* some split sends a missing category the way of its set */
};

/* Sets what holds of every XGBoost model. */
void xgboost_start(struct ensemble *ensemble);

/* Describes "(float)x < threshold goes left". */
void xgboost_set_split(struct raw_node *raw, long feature, long left, long right, bool missing_left,
                       double threshold);

/* Reads a whole number that is written as a string, as parameters are. */
long xgboost_parameter(struct json *json, long least, long most);

/* Each reads one value, and records a fault in the input. */
void xgboost_read_trees(struct xgboost *model, struct json *json);
void xgboost_read_categories(struct xgboost *model, struct json *json);
void xgboost_read_attributes(struct xgboost *model, struct json *json);

/* Each completes the ensemble, once the whole file is read. */
MUST_CHECK bool xgboost_apply_features(struct xgboost *model);
MUST_CHECK bool xgboost_apply_objective(const struct xgboost *model);

#define xgboost_fail(model, ...) input_fail((model)->ensemble->input, __VA_ARGS__)

#endif
