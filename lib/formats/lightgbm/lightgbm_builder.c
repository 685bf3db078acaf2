#include "formats/lightgbm/lightgbm_builder.h"

#include <float.h>

/* A condition with several thresholds repeats the trees below it. */
enum { MOST_NODES = 1 << 21 };

/* A subtree that is still to be made, and where it hangs. */
struct bud {
    uint32_t source; /* a node of the block; or the ends of spans that a split has yet to test */
    uint32_t end;    /* how many of those it has tested */
    size_t parent;
    bool right;
};

struct growth {
    struct grower *grower;
    const struct block *block;
    VECTOR(struct bud) buds;
    number_list ends;
};

static void add_split(struct growth *growth, struct lightgbm_node node, struct bud left, struct bud right)
{
    node.split = true;
    left.parent = right.parent = growth->grower->tree.nodes.count;
    right.right = true;
    PUSH(growth->grower->tree.nodes, node);
    PUSH(growth->buds, right);
    PUSH(growth->buds, left);
}

static struct bud child(const struct growth *growth, uint32_t node, bool holds)
{
    return (struct bud){holds ? node + 1 : growth->block->nodes.items[node].next};
}

/* Missing and unlisted values always go right. */
static void split_categories(struct growth *growth, uint32_t node, const struct variable *variable)
{
    const struct condition *condition = &growth->block->nodes.items[node].condition;
    struct lightgbm_tree *tree = &growth->grower->tree;
    bool right =
        variable->other ? condition_holds(growth->block, condition, OTHER_CATEGORY) : condition->missing;
    size_t first = tree->codes.count;
    for (uint32_t label = 0; label < variable->labels.count; label++) {
        double code = label;
        if (condition_holds(growth->block, condition, label) != right &&
            (!growth->grower->own_codes || number_parse(variable->labels.items[label], &code)))
            PUSH(tree->codes, code);
    }
    add_split(growth,
              (struct lightgbm_node){.categorical = true,
                                     .feature = condition->variable,
                                     .first = first,
                                     .count = tree->codes.count - first},
              child(growth, node, !right), child(growth, node, right));
}

/* Whether the condition is one threshold, but for zero and missing values, which go together. */
static bool split_around_zero(struct growth *growth, uint32_t node)
{
    const struct block *block = growth->block;
    const struct condition *condition = &block->nodes.items[node].condition;
    bool zero = condition_holds(block, condition, 0), left = !condition_holds(block, condition, DBL_MAX);
    if (zero != condition->missing || zero != condition_holds(block, condition, -LIGHTGBM_TINY) ||
        zero != condition_holds(block, condition, LIGHTGBM_TINY))
        return false;
    double below = nextafter(-LIGHTGBM_TINY, -1), threshold = below;
    size_t changes = 0;
    EACH (end, growth->ends)
        if (*end != below && *end != LIGHTGBM_TINY)
            changes++, threshold = *end;
    changes += condition_holds(block, condition, below) !=
               condition_holds(block, condition, nextafter(LIGHTGBM_TINY, 1));
    if (changes != 1 || fabs(threshold) <= LIGHTGBM_TINY)
        return false;
    add_split(growth,
              (struct lightgbm_node){.default_left = zero == left,
                                     .missing = LIGHTGBM_ZERO,
                                     .feature = condition->variable,
                                     .threshold = threshold},
              child(growth, node, left), child(growth, node, !left));
    return true;
}

static void split_numbers(struct growth *growth, struct bud bud)
{
    const struct block *block = growth->block;
    const struct condition *condition = &block->nodes.items[bud.source].condition;
    growth->ends.count = 0;
    for (uint32_t i = 0; i < condition->span_count; i++) {
        struct span span = block->spans.items[condition->first_span + i];
        if (isfinite(span.low))
            PUSH(growth->ends, span.low);
        if (isfinite(span.high))
            PUSH(growth->ends, span.high);
    }
    if (!bud.end && growth->ends.count > 1 && split_around_zero(growth, bud.source))
        return;
    double threshold = growth->ends.count ? growth->ends.items[bud.end] : INFINITY;
    bool left = condition_holds(block, condition, threshold);
    add_split(growth,
              (struct lightgbm_node){.default_left = condition->missing == left,
                                     .missing = LIGHTGBM_NAN,
                                     .feature = condition->variable,
                                     .threshold = threshold},
              child(growth, bud.source, left),
              bud.end + 1 < growth->ends.count ? (struct bud){bud.source, bud.end + 1}
                                               : child(growth, bud.source, !left));
}

static void add_leaf(struct grower *grower, double value, const struct face_terms *terms, double scale)
{
    struct lightgbm_tree *tree = &grower->tree;
    struct lightgbm_node leaf = {.value = value, .constant = value, .first = tree->features.count};
    for (size_t i = 0; terms && i < terms->polynomial.terms.count; i++, leaf.count++) {
        struct term term = terms->polynomial.terms.items[i];
        struct factor factor = terms->polynomial.factors.items[term.first_factor];
        grower->nonlinear |= term.factor_count > 1 || factor.power > 1;
        PUSH(tree->features, factor.symbol.index);
        PUSH(tree->coefficients, scale * term.coefficient);
        leaf.value = isnan(terms->fallback) ? value : scale * terms->fallback;
    }
    PUSH(tree->nodes, leaf);
    tree->leaf_count++;
}

void grow_from_tree(struct grower *grower, const struct block *block, const double *values, double scale)
{
    struct lightgbm_tree *tree = &grower->tree;
    struct growth growth = {grower, block};
    tree->nodes.count = tree->codes.count = tree->features.count = tree->coefficients.count = 0;
    tree->leaf_count = 0;
    if (node_is_leaf(block->nodes.items))
        add_split(&growth, (struct lightgbm_node){.threshold = INFINITY}, (struct bud){0}, (struct bud){0});
    else
        PUSH(growth.buds, (struct bud){0});
    while (growth.buds.count && !(grower->too_large |= tree->nodes.count > MOST_NODES)) {
        struct bud bud = growth.buds.items[--growth.buds.count];
        const struct tree_node *node = &block->nodes.items[bud.source];
        if (tree->nodes.count) {
            struct lightgbm_node *parent = &tree->nodes.items[bud.parent];
            *(bud.right ? &parent->right : &parent->left) = (long)tree->nodes.count;
        }
        if (node_is_leaf(node))
            add_leaf(grower, values[node->next], block_terms(block, node->next), scale);
        else if (grower->model->variables.items[node->condition.variable].kind == VARIABLE_CATEGORY)
            split_categories(&growth, bud.source, &grower->model->variables.items[node->condition.variable]);
        else
            split_numbers(&growth, bud);
    }
    free(growth.buds.items);
    free(growth.ends.items);
}

void grow_from_face(struct grower *grower, const struct block *block, size_t face, double value, double scale)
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
    grow_from_tree(grower, &path, path.values.items, scale);
    block_free(&path);
}

void grower_free(struct grower *grower)
{
    lightgbm_tree_free(&grower->tree);
}
