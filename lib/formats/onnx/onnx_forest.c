#include "formats/onnx/onnx_forest.h"

#include <stdio.h>

#include "formats/ensemble/ensemble.h"

const char *const ONNX_AGGREGATES[] = {"AVERAGE", "SUM", "MIN", "MAX", NULL};
const char *const ONNX_TRANSFORMS[] = {"NONE", "SOFTMAX", "LOGISTIC", "SOFTMAX_ZERO", "PROBIT", NULL};
static const char *const MODES[] = {"BRANCH_LEQ", "BRANCH_LT",     "BRANCH_GTE", "BRANCH_GT", "BRANCH_EQ",
                                    "BRANCH_NEQ", "BRANCH_MEMBER", "LEAF",       NULL};

#define TRACKS_TRUE "nodes_missing_value_tracks_true"

/* Each is between spaces. Any other attribute could change the predictions. */
static const char ATTRIBUTES[] =
    " aggregate_function base_values base_values_as_tensor class_ids class_nodeids class_treeids "
    "class_weights"
    " class_weights_as_tensor classlabels_int64s classlabels_strings leaf_targetids leaf_weights"
    " membership_values n_targets nodes_falseleafs nodes_falsenodeids nodes_featureids nodes_hitrates"
    " nodes_hitrates_as_tensor " TRACKS_TRUE " nodes_modes nodes_nodeids nodes_splits nodes_treeids"
    " nodes_trueleafs nodes_truenodeids nodes_values nodes_values_as_tensor post_transform target_ids"
    " target_nodeids target_treeids target_weights target_weights_as_tensor tree_roots ";

enum { LONGEST_NAME = 64 };

#define damaged(forest, format, ...) \
    onnx_fail((forest)->graph, "%s: " format "; the file is damaged", (forest)->node->type, __VA_ARGS__)

static bool is_sound(const struct onnx_forest *forest)
{
    return !input_failed(forest->graph->input);
}

/* An attribute of floats has a twin that can hold doubles. */
static const number_list *numbers_of(const struct onnx_forest *forest, const char *name)
{
    char twin[LONGEST_NAME];
    snprintf(twin, sizeof twin, "%s_as_tensor", name);
    const number_list *plain = &onnx_attribute(forest->node, name)->numbers;
    const number_list *tensor = &onnx_attribute(forest->node, twin)->numbers;
    if (plain->count && tensor->count)
        damaged(forest, "it has both %s and %s", name, twin);
    return tensor->count ? tensor : plain;
}

/* This and `indices` are of use only while the forest is sound. */
static const double *array(const struct onnx_forest *forest, const char *name, size_t count)
{
    const number_list *numbers = numbers_of(forest, name);
    if (numbers->count != count)
        damaged(forest, "%s has %zu numbers, where %zu are expected", name, numbers->count, count);
    return numbers->items;
}

/* An array of whole numbers from 0 to below `end`. */
static const double *indices(const struct onnx_forest *forest, const char *name, size_t count, size_t end)
{
    const double *items = array(forest, name, count);
    for (size_t i = 0; is_sound(forest) && i < count; i++)
        if (!(items[i] >= 0 && items[i] < (double)end && items[i] == floor(items[i])))
            damaged(forest, "%s is out of range in %s", NUMBER(items[i]), name);
    return items;
}

static unsigned find_word(const struct onnx_forest *forest, const char *word, const char *const *words)
{
    for (unsigned i = 0; words[i]; i++)
        if (text_equal(word, words[i]))
            return i;
    return damaged(forest, "'%.40s' is not known, where the like of '%s' is expected", word, words[0]);
}

/* A word, or from opset 5 its number. */
static unsigned read_choice(const struct onnx_forest *forest, const char *name, const char *const *words,
                            unsigned otherwise)
{
    const text_list *texts = &onnx_attribute(forest->node, name)->texts;
    if (texts->count)
        return find_word(forest, texts->items[0], words);
    double number = onnx_setting(forest->node, name, otherwise);
    for (unsigned i = 0; words[i]; i++)
        if (number == i)
            return i;
    return damaged(forest, "%s is out of range in %s", NUMBER(number), name);
}

void onnx_add_vote(struct onnx_forest *forest, struct onnx_vertex *leaf, uint32_t target, double weight)
{
    PUSH(forest->votes, (struct onnx_vote){target, leaf->vote, weight});
    leaf->vote = (uint32_t)forest->votes.count - 1;
}

/* What the operators have in common. */
static bool add_vertices(struct onnx_forest *forest, size_t count, const char *threshold_name)
{
    const double *columns = array(forest, "nodes_featureids", count);
    const double *thresholds = array(forest, threshold_name, count);
    const double *tracks =
        numbers_of(forest, TRACKS_TRUE)->count ? indices(forest, TRACKS_TRUE, count, 2) : NULL;
    for (size_t i = 0; is_sound(forest) && i < count; i++)
        PUSH(
            forest->vertices,
            (struct onnx_vertex){.missing_holds = tracks && tracks[i] != 0,
                                 .column = columns[i] >= 0 && columns[i] < NONE ? (uint32_t)columns[i] : NONE,
                                 .value_count = 1,
                                 .values = thresholds + i,
                                 .vote = NONE,
                                 .id = (long)i});
    return is_sound(forest);
}

/* Before opset 5, a vertex is known by the ids of its tree and of itself. */
struct key {
    double tree, id;
    uint32_t vertex;
};

static int compare_keys(const void *left, const void *right)
{
    const struct key *a = left, *b = right;
    return a->tree != b->tree ? COMPARE(a->tree, b->tree) : COMPARE(a->id, b->id);
}

/* After a fault it is 0. */
static uint32_t find_vertex(const struct onnx_forest *forest, const struct key *keys, double tree, double id)
{
    const struct key wanted = {tree, id};
    const struct key *key =
        isnan(id) ? NULL : bsearch(&wanted, keys, forest->vertices.count, sizeof *keys, compare_keys);
    return key ? key->vertex : damaged(forest, "tree %s has no node %s", NUMBER(tree), NUMBER(id));
}

/* A tree's root is the first of its nodes. */
static bool index_vertices(struct onnx_forest *forest, struct key *keys)
{
    size_t count = forest->vertices.count, tree_count = 1;
    const double *trees = indices(forest, "nodes_treeids", count, INT32_MAX);
    const double *ids = indices(forest, "nodes_nodeids", count, INT32_MAX);
    if (!is_sound(forest))
        return false;
    for (uint32_t i = 0; i < count; i++) {
        keys[i] = (struct key){trees[i], ids[i], i};
        forest->vertices.items[i].id = (long)ids[i];
        if (!i || trees[i] != trees[i - 1])
            PUSH(forest->roots, (struct onnx_root){i, (long)trees[i]});
    }
    qsort(keys, count, sizeof *keys, compare_keys);
    for (size_t i = 1; i < count; i++) {
        if (!compare_keys(&keys[i - 1], &keys[i]))
            return damaged(forest, "tree %s has node %s twice", NUMBER(keys[i].tree), NUMBER(keys[i].id));
        tree_count += keys[i - 1].tree != keys[i].tree;
    }
    return tree_count == forest->roots.count || damaged(forest, "%s mixes the trees' nodes", "nodes_treeids");
}

static bool link_vertices(struct onnx_forest *forest, const struct key *keys, const text_list *modes)
{
    size_t count = forest->vertices.count;
    const double *trees = array(forest, "nodes_treeids", count);
    const double *yes = array(forest, "nodes_truenodeids", count),
                 *no = array(forest, "nodes_falsenodeids", count);
    for (size_t i = 0; is_sound(forest) && i < count; i++) {
        struct onnx_vertex *vertex = &forest->vertices.items[i];
        vertex->mode = find_word(forest, modes->items[i], MODES);
        if (vertex->mode == ONNX_MEMBER)
            return damaged(forest, "only TreeEnsemble has the mode %s", MODES[ONNX_MEMBER]);
        if (vertex->mode != ONNX_LEAF) {
            vertex->yes = find_vertex(forest, keys, trees[i], yes[i]);
            vertex->no = find_vertex(forest, keys, trees[i], no[i]);
        }
    }
    return is_sound(forest);
}

static bool read_votes(struct onnx_forest *forest, const struct key *keys)
{
    bool classifier = forest->classifier;
    const number_list *weights = numbers_of(forest, classifier ? "class_weights" : "target_weights");
    size_t count = weights->count;
    const double *trees = indices(forest, classifier ? "class_treeids" : "target_treeids", count, INT32_MAX);
    const double *ids = indices(forest, classifier ? "class_nodeids" : "target_nodeids", count, INT32_MAX);
    const double *targets =
        indices(forest, classifier ? "class_ids" : "target_ids", count, forest->target_count);
    for (size_t i = 0; is_sound(forest) && i < count; i++)
        onnx_add_vote(forest, &forest->vertices.items[find_vertex(forest, keys, trees[i], ids[i])],
                      (uint32_t)targets[i], weights->items[i]);
    return is_sound(forest);
}

static bool read_keyed_trees(struct onnx_forest *forest)
{
    const text_list *modes = &onnx_attribute(forest->node, "nodes_modes")->texts;
    if (!modes->count)
        return damaged(forest, "it has no %s", "nodes_modes");
    struct key *keys = NEW(struct key, modes->count);
    bool ok = add_vertices(forest, modes->count, "nodes_values") && index_vertices(forest, keys) &&
              link_vertices(forest, keys, modes) && read_votes(forest, keys);
    free(keys);
    return ok;
}

/* In opset 5 splits and leaves are numbered apart. Here the leaves follow the splits. */
static bool link_side(struct onnx_forest *forest, size_t splits, bool side)
{
    size_t leaves = forest->vertices.count - splits;
    const char *name = side ? "nodes_truenodeids" : "nodes_falsenodeids";
    const double *children = indices(forest, name, splits, INT32_MAX);
    const double *to_leaf = indices(forest, side ? "nodes_trueleafs" : "nodes_falseleafs", splits, 2);
    for (size_t i = 0; is_sound(forest) && i < splits; i++) {
        size_t child = (size_t)children[i];
        if (child >= (to_leaf[i] != 0 ? leaves : splits))
            return damaged(forest, "%zu is out of range in %s", child, name);
        struct onnx_vertex *vertex = &forest->vertices.items[i];
        *(side ? &vertex->yes : &vertex->no) = (uint32_t)(to_leaf[i] != 0 ? splits + child : child);
    }
    return is_sound(forest);
}

/* The sets come in the order of their splits, each ended by NaN. */
static bool read_modes(struct onnx_forest *forest)
{
    const double *modes = indices(forest, "nodes_modes", forest->vertices.count, ONNX_LEAF);
    const number_list *members = numbers_of(forest, "membership_values");
    for (size_t i = 0, at = 0; is_sound(forest) && i < forest->vertices.count; i++) {
        struct onnx_vertex *vertex = &forest->vertices.items[i];
        vertex->mode = (enum onnx_mode)modes[i];
        if (vertex->mode != ONNX_MEMBER)
            continue;
        if (at >= members->count)
            return damaged(forest, "membership_values has no set for node %zu", i);
        vertex->values = members->items + at;
        for (vertex->value_count = 0; at < members->count && !isnan(members->items[at++]);)
            vertex->value_count++;
    }
    return is_sound(forest);
}

static bool read_indexed_trees(struct onnx_forest *forest)
{
    size_t splits = numbers_of(forest, "nodes_modes")->count, trees = numbers_of(forest, "tree_roots")->count;
    const number_list *weights = numbers_of(forest, "leaf_weights");
    const double *targets = indices(forest, "leaf_targetids", weights->count, forest->target_count);
    const double *roots = indices(forest, "tree_roots", trees, splits);
    if (!add_vertices(forest, splits, "nodes_splits") || !read_modes(forest))
        return false;
    for (size_t i = 0; i < weights->count; i++) {
        PUSH(forest->vertices, (struct onnx_vertex){ONNX_LEAF, .vote = NONE, .id = (long)i});
        onnx_add_vote(forest, &LAST(forest->vertices), (uint32_t)targets[i], weights->items[i]);
    }
    for (size_t t = 0; t < trees; t++)
        PUSH(forest->roots, (struct onnx_root){(uint32_t)roots[t], (long)t});
    return link_side(forest, splits, true) && link_side(forest, splits, false);
}

static bool check_attributes(const struct onnx_forest *forest)
{
    EACH (attribute, forest->node->attributes) {
        char word[LONGEST_NAME];
        snprintf(word, sizeof word, " %.40s ", attribute->name);
        if (!strstr(ATTRIBUTES, word))
            return damaged(forest, "the attribute '%.40s' is not known", attribute->name);
        if (attribute->unread)
            return onnx_fail(forest->graph,
                             "%s: %s is incomplete, of half precision or kept in another file; "
                             "save the model in one file, with floats or doubles",
                             forest->node->type, attribute->name);
    }
    return true;
}

static bool count_targets(struct onnx_forest *forest)
{
    double count = onnx_setting(forest->node, "n_targets", 0);
    if (forest->classifier)
        count = (double)(onnx_attribute(forest->node, "classlabels_strings")->texts.count +
                         numbers_of(forest, "classlabels_int64s")->count);
    if (!(count >= 1 && count <= MOST_TARGETS))
        return damaged(forest, "it has %s classes or targets, and may have 1 to %d", NUMBER(count),
                       MOST_TARGETS);
    forest->target_count = (size_t)count;
    forest->base_values = numbers_of(forest, "base_values");
    if (forest->base_values->count > (forest->classifier && count == 2))
        array(forest, "base_values", forest->target_count);
    return is_sound(forest);
}

bool onnx_is_forest(const struct onnx_node *node)
{
    return onnx_is(node, "TreeEnsemble") || onnx_is(node, "TreeEnsembleRegressor") ||
           onnx_is(node, "TreeEnsembleClassifier");
}

bool onnx_forest_read(struct onnx_forest *forest, const struct onnx_graph *graph,
                      const struct onnx_node *node)
{
    *forest = (struct onnx_forest){graph, node, .classifier = onnx_is(node, "TreeEnsembleClassifier")};
    forest->aggregate = read_choice(forest, "aggregate_function", ONNX_AGGREGATES, ONNX_SUM);
    forest->transform = read_choice(forest, "post_transform", ONNX_TRANSFORMS, ONNX_NO_TRANSFORM);
    return check_attributes(forest) && count_targets(forest) &&
           (onnx_is(node, "TreeEnsemble") ? read_indexed_trees(forest) : read_keyed_trees(forest));
}

void onnx_forest_free(struct onnx_forest *forest)
{
    free(forest->vertices.items);
    free(forest->votes.items);
    free(forest->roots.items);
}
