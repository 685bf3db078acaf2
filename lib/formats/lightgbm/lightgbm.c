#include "formats/lightgbm/lightgbm.h"

#include "formats/ensemble/precision.h"

/* What dumps, and the text of old versions, hold for the infinite threshold that sets missing apart. */
#define ENDLESS 1e300

static const struct objective {
    const char *name;
    enum link_kind link;
    bool scaled; /* by the setting "sigmoid" */
    bool softmax;
} OBJECTIVES[] = {
    {"regression"},
    {"regression_l1"},
    {"huber"},
    {"fair"},
    {"quantile"},
    {"mape"},
    {"lambdarank"},
    {"rank_xendcg"},
    {"custom"},
    {"poisson", LINK_EXP},
    {"gamma", LINK_EXP},
    {"tweedie", LINK_EXP},
    {"binary", LINK_LOGISTIC, .scaled = true},
    {"multiclassova", LINK_LOGISTIC, .scaled = true},
    {"multiclass", .softmax = true},
    {"cross_entropy", LINK_LOGISTIC},
    {"xentropy", LINK_LOGISTIC},
    {"cross_entropy_lambda", LINK_SOFTPLUS},
    {"xentlambda", LINK_SOFTPLUS},
};

void lightgbm_init(struct lightgbm *model, struct ensemble *ensemble)
{
    *model = (struct lightgbm){.ensemble = ensemble};
    ensemble->missing = true;
    ensemble->combination = COMBINE_SUM;
}

void lightgbm_tree_free(struct lightgbm_tree *tree)
{
    free(tree->nodes.items);
    free(tree->codes.items);
    free(tree->features.items);
    free(tree->coefficients.items);
}

void lightgbm_free(struct lightgbm *model)
{
    lightgbm_tree_free(&model->tree);
    pandas_free(&model->pandas);
}

const char *lightgbm_check_version(const char *version)
{
    if (text_equal(version, "v2") || text_equal(version, "v3") || text_equal(version, "v4"))
        return NULL;
    return "only versions v2 to v4 of LightGBM's format are known; save the model with LightGBM 4";
}

static const char *apply_settings(struct ensemble *ensemble, const struct objective *objective, char *rest)
{
    ensemble->softmax = objective->softmax;
    ensemble->link = (struct link){objective->link, objective->scaled ? NAN : 1};
    for (const char *word = text_next_word(&rest); word; word = text_next_word(&rest)) {
        bool known = text_starts(word, "num_class:");
        if (text_equal(word, "sqrt") && objective->link == LINK_IDENTITY) {
            ensemble->link.kind = LINK_SQUARE;
            known = true;
        } else if (text_starts(word, "sigmoid:") && objective->scaled) {
            known = number_parse(word + strlen("sigmoid:"), &ensemble->link.scale);
        }
        if (!known)
            return "a setting of the objective is not known; the file is damaged";
    }
    if (!isfinite(ensemble->link.scale) || ensemble->link.scale <= 0)
        return "the objective lacks a positive 'sigmoid'; the file is damaged";
    return NULL;
}

const char *lightgbm_set_objective(struct lightgbm *model, const char *objective)
{
    const char *fault = "the objective is not known; take it out of the file, and give --link";
    char *words = text_copy(objective), *rest = words;
    const char *name = text_next_word(&rest);
    for (size_t i = 0; name && i < COUNT_OF(OBJECTIVES); i++)
        if (text_equal(name, OBJECTIVES[i].name))
            fault = apply_settings(model->ensemble, &OBJECTIVES[i], rest);
    free(words);
    return fault;
}

bool lightgbm_add_feature(struct lightgbm *model, const char *name)
{
    if (!ensemble_need_features(model->ensemble, model->pandas.columns.count + 1))
        return false;
    model->ensemble->features.items[model->pandas.columns.count].name = text_copy(name);
    PUSH(model->pandas.columns, (struct pandas_column){0});
    return true;
}

static bool is_index(double number)
{
    return number >= 0 && number <= INT32_MAX && number == floor(number);
}

bool lightgbm_add_code(struct lightgbm *model, size_t feature, double code)
{
    struct pandas_column *column = &model->pandas.columns.items[feature];
    column->used = column->categorical = true;
    column->most = fmax(column->most, code);
    if (is_index(code))
        PUSH(model->ensemble->features.items[feature].codes, code);
    return is_index(code) || code == -1; /* the bin of the missing and the rare */
}

/* The cut for "x <= threshold", given that all of [-LIGHTGBM_TINY, LIGHTGBM_TINY] goes where 0 does. */
static double cut_of(double threshold)
{
    if (fabs(threshold) >= ENDLESS)
        return copysign(INFINITY, threshold);
    if (fabs(threshold) <= LIGHTGBM_TINY)
        return threshold < 0 ? cut_below(-LIGHTGBM_TINY) : LIGHTGBM_TINY;
    return threshold;
}

static void describe_comparison(const struct lightgbm_node *node, struct raw_node *raw)
{
    double cut = cut_of(node->threshold), below_zero = cut_below(-LIGHTGBM_TINY);
    bool missing_left = node->missing == LIGHTGBM_NONE ? 0 <= cut : node->default_left;
    raw_node_set_split(raw, node->feature, node->left, node->right, missing_left);
    if (node->missing != LIGHTGBM_ZERO) {
        raw_node_add_span(raw, -INFINITY, cut);
        return;
    }
    raw_node_add_span(raw, -INFINITY, fmin(cut, below_zero));
    raw_node_add_span(raw, LIGHTGBM_TINY, cut);
    if (node->default_left)
        raw_node_add_span(raw, below_zero, LIGHTGBM_TINY);
}

/* Members go left. A missing value goes right, whatever the node says of it. */
static const char *describe_set(const struct lightgbm_tree *tree, const struct lightgbm_node *node,
                                struct raw_node *raw)
{
    raw_node_set_split(raw, node->feature, node->left, node->right, false);
    for (size_t i = node->first; i < node->first + node->count; i++) {
        if (!is_index(tree->codes.items[i]))
            return "one of its categories is out of range";
        raw_node_add_code(raw, (long)tree->codes.items[i]);
    }
    return NULL;
}

static const char *describe_leaf(const struct lightgbm_tree *tree, const struct lightgbm_node *node,
                                 struct raw_node *raw)
{
    raw_node_add_value(raw, node->linear ? node->constant : node->value);
    if (!isfinite(node->value))
        return "the leaf's value is not a finite number";
    raw->terms.fallback = node->value;
    for (size_t i = node->first; i < node->first + node->count; i++) {
        if (!is_index(tree->features.items[i]))
            return "the leaf uses a feature whose number is out of range";
        polynomial_add_linear(&raw->terms.polynomial, tree->coefficients.items[i],
                              (struct symbol){SYMBOL_VARIABLE, (uint32_t)tree->features.items[i]});
    }
    return NULL;
}

static const char *describe(void *data, size_t index, struct raw_node *raw)
{
    const struct lightgbm_tree *tree = data;
    const struct lightgbm_node *node = &tree->nodes.items[index];
    if (!node->split)
        return describe_leaf(tree, node, raw);
    if (node->categorical)
        return describe_set(tree, node, raw);
    describe_comparison(node, raw);
    return NULL;
}

bool lightgbm_add_tree(struct lightgbm *model)
{
    struct ensemble *ensemble = model->ensemble;
    struct lightgbm_tree *tree = &model->tree;
    struct tree_source source = {
        tree->nodes.count, 0, describe, tree, .line = tree->line, .number = (long)ensemble->members.count};
    if (!ensemble_add_tree(ensemble, &source))
        return false;
    tree->nodes.count = tree->codes.count = tree->features.count = tree->coefficients.count = 0;
    size_t reached = LAST(ensemble->members).tree.face_count;
    return reached == tree->leaf_count ||
           fail_at(ensemble->input->error, ensemble->input->name, tree->line,
                   "tree %ld has %zu leaves, and num_leaves is %zu; the file is damaged", source.number,
                   reached, tree->leaf_count);
}

static void assign_rounds(struct ensemble *ensemble, size_t outputs)
{
    for (size_t t = 0; t < ensemble->members.count; t++) {
        ensemble->members.items[t].target = (uint32_t)(t % outputs);
        ensemble->members.items[t].round = (uint32_t)(t / outputs);
    }
    /* The initial scores are part of the first trees' leaves. */
    while (ensemble->intercepts.count < outputs)
        PUSH(ensemble->intercepts, 0);
    if (outputs == 1 && ensemble->link.kind == LINK_LOGISTIC) {
        PUSH(ensemble->classes, text_copy("0"));
        PUSH(ensemble->classes, text_copy("1"));
    }
}

bool lightgbm_finish(struct lightgbm *model)
{
    struct ensemble *ensemble = model->ensemble;
    struct input *input = ensemble->input;
    size_t named = model->pandas.columns.count;
    if (ensemble->features.count > named)
        return fail_at(input->error, input->name, 0,
                       "a tree uses feature %zu, and there are only %zu; the file is damaged",
                       ensemble->features.count - 1, named);
    if (ensemble->members.count % (size_t)model->outputs)
        return fail_at(input->error, input->name, 0,
                       "%zu trees do not make whole rounds of %ld; the file is damaged",
                       ensemble->members.count, model->outputs);
    assign_rounds(ensemble, (size_t)model->outputs);

    /* Training can be continued with a category declared a number, and then the splits decide. */
    EACH (feature, ensemble->features)
        feature->categorical = feature->codes.count && !feature->split_as_number;
    pandas_label(&model->pandas, ensemble);
    return true;
}
