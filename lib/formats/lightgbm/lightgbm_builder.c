#include "formats/lightgbm/lightgbm_builder.h"

#include <float.h>

/* A condition with several thresholds repeats the trees below it. */
enum { MOST_NODES = 1 << 21 };

/* A subtree that is still to be made, and where it hangs. */
struct subtree {
    uint32_t source; /* a node of the block; or the ends of spans that a split has yet to test */
    uint32_t end;    /* how many of those it has tested */
    size_t parent;
    bool right;
};

struct translation {
    struct lightgbm_builder *builder;
    const struct block *block;
    VECTOR(struct subtree) pending;
    number_list ends;
};

static void add_split(struct translation *work, struct lightgbm_node node, struct subtree left,
                      struct subtree right)
{
    node.split = true;
    left.parent = right.parent = work->builder->tree.nodes.count;
    right.right = true;
    PUSH(work->builder->tree.nodes, node);
    PUSH(work->pending, right);
    PUSH(work->pending, left);
}

static struct subtree child(const struct translation *work, uint32_t node, bool holds)
{
    return (struct subtree){holds ? node + 1 : work->block->nodes.items[node].next};
}

/* Missing and unlisted values always go right. */
static void split_categories(struct translation *work, uint32_t node, const struct variable *variable)
{
    const struct condition *condition = &work->block->nodes.items[node].condition;
    struct lightgbm_tree *tree = &work->builder->tree;
    bool right =
        variable->other ? condition_holds(work->block, condition, OTHER_CATEGORY) : condition->missing;
    size_t first = tree->codes.count;
    for (uint32_t label = 0; label < variable->labels.count; label++) {
        double code = label;
        if (condition_holds(work->block, condition, label) != right &&
            (!work->builder->own_codes || number_parse(variable->labels.items[label], &code)))
            PUSH(tree->codes, code);
    }
    add_split(work,
              (struct lightgbm_node){.categorical = true,
                                     .feature = condition->variable,
                                     .first = first,
                                     .count = tree->codes.count - first},
              child(work, node, !right), child(work, node, right));
}

/* Whether the condition is one threshold, but for zero and missing values, which go together. */
static bool split_around_zero(struct translation *work, uint32_t node)
{
    const struct block *block = work->block;
    const struct condition *condition = &block->nodes.items[node].condition;
    bool zero = condition_holds(block, condition, 0), left = !condition_holds(block, condition, DBL_MAX);
    if (zero != condition->missing || zero != condition_holds(block, condition, -LIGHTGBM_TINY) ||
        zero != condition_holds(block, condition, LIGHTGBM_TINY))
        return false;
    double below = nextafter(-LIGHTGBM_TINY, -1), threshold = below;
    size_t changes = 0;
    EACH (end, work->ends)
        if (*end != below && *end != LIGHTGBM_TINY)
            changes++, threshold = *end;
    changes += condition_holds(block, condition, below) !=
               condition_holds(block, condition, nextafter(LIGHTGBM_TINY, 1));
    if (changes != 1 || fabs(threshold) <= LIGHTGBM_TINY)
        return false;
    add_split(work,
              (struct lightgbm_node){.default_left = zero == left,
                                     .missing = LIGHTGBM_ZERO,
                                     .feature = condition->variable,
                                     .threshold = threshold},
              child(work, node, left), child(work, node, !left));
    return true;
}

static void split_numbers(struct translation *work, struct subtree subtree)
{
    const struct block *block = work->block;
    const struct condition *condition = &block->nodes.items[subtree.source].condition;
    work->ends.count = 0;
    for (uint32_t i = 0; i < condition->span_count; i++) {
        struct span span = block->spans.items[condition->first_span + i];
        if (isfinite(span.low))
            PUSH(work->ends, span.low);
        if (isfinite(span.high))
            PUSH(work->ends, span.high);
    }
    if (!subtree.end && work->ends.count > 1 && split_around_zero(work, subtree.source))
        return;
    double threshold = work->ends.count ? work->ends.items[subtree.end] : INFINITY;
    bool left = condition_holds(block, condition, threshold);
    add_split(work,
              (struct lightgbm_node){.default_left = condition->missing == left,
                                     .missing = LIGHTGBM_NAN,
                                     .feature = condition->variable,
                                     .threshold = threshold},
              child(work, subtree.source, left),
              subtree.end + 1 < work->ends.count ? (struct subtree){subtree.source, subtree.end + 1}
                                                 : child(work, subtree.source, !left));
}

static void add_leaf(struct lightgbm_builder *builder, double value, const struct face_terms *terms,
                     double scale)
{
    struct lightgbm_tree *tree = &builder->tree;
    struct lightgbm_node leaf = {.value = value, .constant = value, .first = tree->features.count};
    for (size_t i = 0; terms && i < terms->polynomial.terms.count; i++, leaf.count++) {
        struct term term = terms->polynomial.terms.items[i];
        struct factor factor = terms->polynomial.factors.items[term.first_factor];
        builder->nonlinear |= term.factor_count > 1 || factor.power > 1;
        PUSH(tree->features, factor.symbol.index);
        PUSH(tree->coefficients, scale * term.coefficient);
        leaf.value = isnan(terms->fallback) ? value : scale * terms->fallback;
    }
    PUSH(tree->nodes, leaf);
    tree->leaf_count++;
}

void lightgbm_builder_from_tree(struct lightgbm_builder *builder, const struct block *block,
                                const double *values, double scale)
{
    struct lightgbm_tree *tree = &builder->tree;
    struct translation work = {builder, block};
    tree->nodes.count = tree->codes.count = tree->features.count = tree->coefficients.count = 0;
    tree->leaf_count = 0;
    if (node_is_leaf(block->nodes.items))
        add_split(&work, (struct lightgbm_node){.threshold = INFINITY}, (struct subtree){0},
                  (struct subtree){0});
    else
        PUSH(work.pending, (struct subtree){0});
    while (work.pending.count && !(builder->too_large |= tree->nodes.count > MOST_NODES)) {
        struct subtree subtree = work.pending.items[--work.pending.count];
        const struct tree_node *node = &block->nodes.items[subtree.source];
        if (tree->nodes.count) {
            struct lightgbm_node *parent = &tree->nodes.items[subtree.parent];
            *(subtree.right ? &parent->right : &parent->left) = (long)tree->nodes.count;
        }
        if (node_is_leaf(node))
            add_leaf(builder, values[node->next], block_terms(block, node->next), scale);
        else if (builder->model->variables.items[node->condition.variable].kind == VARIABLE_CATEGORY)
            split_categories(&work, subtree.source,
                             &builder->model->variables.items[node->condition.variable]);
        else
            split_numbers(&work, subtree);
    }
    free(work.pending.items);
    free(work.ends.items);
}

void lightgbm_builder_from_face(struct lightgbm_builder *builder, const struct block *block, size_t face,
                                double value, double scale)
{
    struct block path = {.kind = BLOCK_TREE};
    PUSH(path.targets, (struct symbol){SYMBOL_OUTPUT, 0});
    for (uint32_t i = block_face_start(block, face); i < block->face_ends.items[face]; i++)
        block_add_condition(&path, block_copy_condition(&path, block, block->conditions.items[i]));
    size_t tests = path.nodes.count;
    block_add_face(&path, &value);
    block_set_terms(&path, block_terms(block, face));
    for (size_t i = 0; i < tests; i++)
        block_add_face(&path, &(double){0});
    block_finish(&path);
    lightgbm_builder_from_tree(builder, &path, path.values.items, scale);
    block_free(&path);
}

void lightgbm_builder_free(struct lightgbm_builder *builder)
{
    lightgbm_tree_free(&builder->tree);
}
