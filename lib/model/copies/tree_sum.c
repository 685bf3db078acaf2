#include "model/copies/tree_sum.h"

#include <string.h>

enum { MOST_DEPTH = 1000 };

/* A node of the sum, in preorder. */
struct sum_node {
    const struct block *block; /* that has the condition; NULL for a leaf */
    const struct condition *condition;
    double value;
};

/* The nodes of a subtree. It is empty once the walk has left its tree. */
struct subtree {
    uint32_t root, end;
};

struct walk {
    const struct weighted_tree *trees;
    enum sum_part part;
    struct region *region;
    size_t leaves_left;
    VECTOR(struct sum_node) nodes;
};

static struct sum_node root_of(const struct walk *walk, int i, struct subtree subtree)
{
    const struct block *block = walk->trees[i].block;
    if (subtree.root == subtree.end)
        return (struct sum_node){0};
    const struct tree_node *node = &block->nodes.items[subtree.root];
    return node_is_leaf(node) ? (struct sum_node){.value = weighted_leaf(walk->trees[i], node)}
                              : (struct sum_node){block, &node->condition};
}

static bool nodes_equal(struct sum_node a, struct sum_node b)
{
    if (!a.block || !b.block)
        return a.block == b.block && a.value == b.value;
    const struct condition *x = a.condition, *y = b.condition;
    return x->variable == y->variable && x->missing == y->missing && x->span_count == y->span_count &&
           (!x->span_count ||
            !memcmp(a.block->spans.items + x->first_span, b.block->spans.items + y->first_span,
                    x->span_count * sizeof(struct span)));
}

static struct subtree child_of(const struct block *block, struct subtree subtree, bool holds)
{
    uint32_t second = block->nodes.items[subtree.root].next;
    return holds ? (struct subtree){subtree.root + 1, second} : (struct subtree){second, subtree.end};
}

static struct subtree skip_decided(struct walk *walk, int i, struct subtree subtree)
{
    const struct block *block = walk->trees[i].block;
    while (subtree.end - subtree.root > 1) {
        enum overlap overlap =
            region_overlap(walk->region, block, &block->nodes.items[subtree.root].condition);
        if (overlap == OVERLAP_PART)
            break;
        subtree = child_of(block, subtree, overlap == OVERLAP_WITHIN);
    }
    return subtree;
}

/* Replaces the last split by its first child, if the second is the same. */
static void join_equal_children(struct walk *walk, size_t split, size_t second)
{
    struct sum_node *first = walk->nodes.items + split + 1;
    size_t count = second - split - 1;
    if (walk->nodes.count - second != count)
        return;
    for (size_t i = 0; i < count; i++)
        if (!nodes_equal(first[i], first[count + i]))
            return;
    memmove(first - 1, first, count * sizeof *first);
    walk->nodes.count = split + count;
}

/* Where two trees end together, their sum goes to the first part. */
static void choose_part(const struct walk *walk, struct subtree at[2])
{
    if (walk->part == SUM_WHOLE || at[0].root == at[0].end || at[1].root == at[1].end)
        return;
    struct sum_node a = root_of(walk, 0, at[0]), b = root_of(walk, 1, at[1]);
    if (!a.block && !b.block && walk->part == SUM_SECOND)
        at[0] = at[1] = (struct subtree){0};
    else if ((a.block || b.block) && !nodes_equal(a, b))
        at[walk->part == SUM_FIRST] = (struct subtree){0};
}

static bool add_leaf(struct walk *walk, const struct subtree at[2])
{
    double value = root_of(walk, 0, at[0]).value + root_of(walk, 1, at[1]).value;
    PUSH(walk->nodes, (struct sum_node){.value = value});
    return walk->leaves_left-- > 0 && isfinite(value);
}

static bool add_subtree(struct walk *walk, struct subtree first, struct subtree second, size_t depth)
{
    struct subtree at[2] = {skip_decided(walk, 0, first), skip_decided(walk, 1, second)};
    choose_part(walk, at);
    int larger = at[1].end - at[1].root > at[0].end - at[0].root;
    struct sum_node split = root_of(walk, larger, at[larger]);
    if (!split.block)
        return add_leaf(walk, at);
    size_t starts[2] = {0}, trail = walk->region->trail.count;
    PUSH(walk->nodes, split);
    bool ok = depth < MOST_DEPTH;
    for (int child = 0; ok && child < 2; child++) {
        starts[child] = walk->nodes.count;
        region_narrow(walk->region, split.block, split.condition, !child);
        ok = add_subtree(walk, at[0], at[1], depth + 1);
        region_undo(walk->region, trail);
    }
    if (ok)
        join_equal_children(walk, starts[0] - 1, starts[1]);
    return ok;
}

static struct block empty_tree(uint32_t output)
{
    struct block tree = {BLOCK_TREE};
    PUSH(tree.targets, (struct symbol){SYMBOL_OUTPUT, output});
    return tree;
}

static void append_node(struct block *tree, struct sum_node node)
{
    if (node.block)
        block_add_condition(tree, block_copy_condition(tree, node.block, *node.condition));
    else
        block_add_face(tree, &node.value);
}

static struct subtree whole_tree(struct weighted_tree tree)
{
    return (struct subtree){0, (uint32_t)tree.block->nodes.count};
}

bool tree_sum(struct block *sum, uint32_t output, const struct weighted_tree trees[2], enum sum_part part,
              struct region *region, size_t most_leaves)
{
    struct walk walk = {trees, part, region, most_leaves};
    bool ok = add_subtree(&walk, whole_tree(trees[0]), whole_tree(trees[1]), 0);
    if (ok) {
        *sum = empty_tree(output);
        EACH (node, walk.nodes)
            append_node(sum, *node);
        block_finish(sum);
    }
    free(walk.nodes.items);
    return ok;
}

struct block tree_scaled(struct weighted_tree tree, uint32_t output)
{
    struct block scaled = empty_tree(output);
    for (uint32_t i = 0; i < tree.block->nodes.count; i++)
        append_node(&scaled, root_of(&(struct walk){&tree}, 0, (struct subtree){i, i + 1}));
    block_finish(&scaled);
    return scaled;
}
