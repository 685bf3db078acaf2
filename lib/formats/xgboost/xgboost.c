/* XGBoost's save_model, as JSON or UBJSON: the document, and how its trees combine. */
#include "formats/xgboost/xgboost.h"

void xgboost_start(struct ensemble *ensemble)
{
    ensemble->name_prefix = "f";
    ensemble->first_number = 0;
    ensemble->single = ensemble->missing = true;
}

long xgboost_parameter(struct json *json, long least, long most)
{
    if (json_peek(json) != JSON_TEXT)
        return json_whole(json, least, most);
    long value = 0;
    const char *text = json_text(json);
    if (number_parse_whole(text, least, most, &value))
        return value;
    json_fail(json, "expected a whole number from %ld to %ld, found '%.40s'", least, most, text);
    return least;
}

static void read_parameters(struct xgboost *model, struct json *json)
{
    for (json_enter_object(json); json_next_key(json);) {
        if (json_key_is(json, "base_score"))
            json_replace_text(json, &model->base_score);
        else if (json_key_is(json, "num_feature"))
            model->features = xgboost_parameter(json, 0, MOST_FEATURES);
        else if (json_key_is(json, "num_class"))
            model->classes = xgboost_parameter(json, 0, MOST_TARGETS);
        else if (json_key_is(json, "num_target"))
            model->targets = xgboost_parameter(json, 0, MOST_TARGETS);
        else if (json_key_is(json, "num_trees"))
            model->trees = xgboost_parameter(json, 0, INT32_MAX);
        else if (json_key_is(json, "num_parallel_tree"))
            model->parallel_trees = xgboost_parameter(json, 1, INT32_MAX);
        else
            json_skip(json);
    }
}

/* Dart has moved its trees and its weights between three nested objects, so all three are read alike. */
static void read_booster(struct xgboost *model, struct json *json, bool outermost)
{
    for (json_enter_object(json); json_next_key(json);) {
        if (json_key_is(json, "gbtree") || json_key_is(json, "model"))
            read_booster(model, json, false);
        else if (json_key_is(json, "name") && outermost)
            json_replace_text(json, &model->booster);
        else if (json_key_is(json, "gbtree_model_param"))
            read_parameters(model, json);
        else if (json_key_is(json, "trees"))
            xgboost_read_trees(model, json);
        else if (json_key_is(json, "cats"))
            xgboost_read_categories(model, json);
        else if (json_key_is(json, "tree_info"))
            json_numbers(json, &model->tree_targets);
        else if (json_key_is(json, "iteration_indptr"))
            json_numbers(json, &model->round_starts);
        else if (json_key_is(json, "weight_drop"))
            json_singles(json, &model->tree_weights);
        else
            json_skip(json);
    }
}

static void read_objective(struct xgboost *model, struct json *json)
{
    for (json_enter_object(json); json_next_key(json);) {
        if (json_key_is(json, "name"))
            json_replace_text(json, &model->objective);
        else
            json_skip(json);
    }
}

static void read_learner(struct xgboost *model, struct json *json)
{
    for (json_enter_object(json); json_next_key(json);) {
        model->is_configuration |= json_key_is(json, "learner_train_param");
        if (json_key_is(json, "gradient_booster"))
            read_booster(model, json, true);
        else if (json_key_is(json, "learner_model_param"))
            read_parameters(model, json);
        else if (json_key_is(json, "objective"))
            read_objective(model, json);
        else if (json_key_is(json, "attributes"))
            xgboost_read_attributes(model, json);
        else if (json_key_is(json, "feature_names"))
            json_labels(json, &model->names);
        else if (json_key_is(json, "feature_types"))
            json_labels(json, &model->types);
        else
            json_skip(json);
    }
}

static void read_version(struct xgboost *model, struct json *json)
{
    long parts[3] = {0};
    json_enter_array(json);
    for (size_t i = 0; json_next_item(json); i++) {
        if (i < COUNT_OF(parts))
            parts[i] = json_whole(json, 0, 999);
        else
            json_skip(json);
    }
    model->version = XGBOOST_VERSION(parts[0], parts[1], parts[2]);
}

/* A snapshot, such as a checkpoint, holds the same document under "Model". */
static void read_document(struct xgboost *model, struct json *json)
{
    for (json_enter_object(json); json_next_key(json);) {
        if (json_key_is(json, "learner"))
            read_learner(model, json);
        else if (json_key_is(json, "version"))
            read_version(model, json);
        else if (json_key_is(json, "Model"))
            read_document(model, json);
        else
            json_skip(json);
    }
}

static const char *absent_key(const struct xgboost *model)
{
    const struct {
        const char *key;
        bool present;
    } needs[] = {
        {"gradient_booster.name", model->booster},
        {"objective.name", model->objective},
        {"base_score", model->base_score},
        {"num_feature", model->features >= 0},
        {"num_class", model->classes >= 0},
        {"num_trees", model->trees >= 0},
        {"version", model->version},
        {"weight_drop", !model->booster || !text_equal(model->booster, "dart") || model->trees == 0 ||
                            model->tree_weights.count},
    };
    for (size_t i = 0; i < COUNT_OF(needs); i++)
        if (!needs[i].present)
            return needs[i].key;
    return NULL;
}

static bool check_document(const struct xgboost *model)
{
    size_t trees = model->ensemble->members.count;
    if (model->is_configuration && !trees)
        return xgboost_fail(model,
                            "is the configuration that XGBoost's save_config writes, and has no trees; "
                            "use save_model(\"model.json\")");
    if (model->booster && !text_equal(model->booster, "gbtree") && !text_equal(model->booster, "dart"))
        return xgboost_fail(model,
                            "XGBoost's booster '%.40s' has no trees; train with booster=\"gbtree\", and save "
                            "with save_model",
                            model->booster);
    if (absent_key(model))
        return xgboost_fail(model, "the XGBoost model has no '%s'" JSON_DAMAGED, absent_key(model));
    if ((size_t)model->trees != trees || model->tree_targets.count != trees ||
        model->tree_weights.count > trees)
        return xgboost_fail(
            model, "has %zu trees, and num_trees, tree_info or weight_drop disagrees" JSON_DAMAGED, trees);
    return true;
}

static bool apply_trees(const struct xgboost *model)
{
    for (size_t t = 0; t < model->ensemble->members.count; t++) {
        struct member *member = &model->ensemble->members.items[t];
        double target = model->tree_targets.items[t];
        if (!(target >= 0 && target < MOST_TARGETS && target == floor(target)))
            return xgboost_fail(model, "tree_info gives tree %zu the output %s" JSON_DAMAGED, t,
                                NUMBER(target));
        member->target = (uint32_t)target;
        member->weight = t < model->tree_weights.count ? model->tree_weights.items[t] : 1;
    }
    return true;
}

/* Before 1.6 the file does not say how many trees a round grows for each output, but it may betray that. */
static size_t parallel_trees(const struct xgboost *model)
{
    const struct ensemble *ensemble = model->ensemble;
    if (model->parallel_trees)
        return (size_t)model->parallel_trees;
    for (size_t t = 1; t < ensemble->members.count; t++)
        if (ensemble->members.items[t].target)
            return t;
    if (model->best_iteration >= 0 && model->best_tree_limit > model->best_iteration)
        return (size_t)(model->best_tree_limit / (model->best_iteration + 1));
    return 1;
}

static bool apply_rounds(const struct xgboost *model)
{
    struct ensemble *ensemble = model->ensemble;
    const number_list *starts = &model->round_starts;
    bool sound = !starts->count || (starts->items[0] == 0 && LAST(*starts) == (double)model->trees);
    for (size_t r = 1; r < starts->count; r++)
        sound &= starts->items[r - 1] <= starts->items[r];
    if (!sound)
        return xgboost_fail(model, "iteration_indptr does not divide the trees into rounds" JSON_DAMAGED);

    size_t parallel = parallel_trees(model);
    for (size_t t = 0; t < ensemble->members.count; t++) {
        struct member *member = &ensemble->members.items[t];
        size_t groups = MAX(ensemble->intercepts.count / member->width, 1);
        member->round =
            (uint32_t)(starts->count ? number_rank(starts, (double)t + 1) - 1 : t / parallel / groups);
    }
    ensemble->best_rounds = (size_t)(model->best_iteration + 1);
    return true;
}

static void free_model(struct xgboost *model)
{
    free(model->booster);
    free(model->objective);
    free(model->base_score);
    free(model->tree_targets.items);
    free(model->round_starts.items);
    free(model->tree_weights.items);
    text_list_free(&model->names);
    text_list_free(&model->types);
}

static bool read_model(struct ensemble *ensemble, const struct reader_hints *hints)
{
    (void)hints;
    struct xgboost model = {ensemble,    .features = -1,       .classes = -1,
                            .trees = -1, .best_iteration = -1, .best_tree_limit = -1};
    struct json json;
    xgboost_start(ensemble);
    json_open(&json, ensemble->input);
    read_document(&model, &json);
    bool ok = json_close(&json) && check_document(&model) && apply_trees(&model) &&
              xgboost_apply_features(&model) && xgboost_apply_objective(&model) && apply_rounds(&model);
    free_model(&model);
    return ok;
}

static bool recognises(const char *start, size_t length)
{
    return json_shows_key(start, length, "learner");
}

const struct ensemble_reader XGBOOST_READER = {"an XGBoost model", recognises, read_model};
