#include "model/copies/copies.h"

#include "model/copies/pairing.h"
#include "model/linear/block_usage.h"

static bool is_plain_forest(const struct copies *copies, uint32_t output)
{
    EACH (b, lists_at(&copies->blocks, output)) {
        const struct block *block = &copies->model->blocks.items[*b];
        if (block->kind != BLOCK_TREE || block->terms.count)
            return false;
    }
    return true;
}

/* `readers` has, by variable, the last output that it was listed for, plus 1. */
static void list_tested(struct copies *copies, uint32_t output, uint32_t *readers)
{
    index_list variables = {0};
    EACH (b, lists_at(&copies->blocks, output)) {
        EACH (node, copies->model->blocks.items[*b].nodes) {
            if (node_is_leaf(node) || readers[node->condition.variable] == output + 1)
                continue;
            readers[node->condition.variable] = output + 1;
            PUSH(variables, node->condition.variable);
        }
    }
    variables.count = is_plain_forest(copies, output) ? variables.count : 0;
    indices_sort(&variables);
    lists_add(&copies->tested, INDICES_OF(variables));
    free(variables.items);
}

void copies_init(struct copies *copies, const struct model *model, const struct tuning *tuning)
{
    *copies =
        (struct copies){model, tuning, model_blocks_by_output(model), .spare_leaves = tuning->copies_leaves};
    uint32_t *readers = NEW(uint32_t, model->variables.count);
    for (uint32_t k = 0; k < model->outputs.count; k++)
        list_tested(copies, k, readers);
    free(readers);
    bool *tested = NEW(bool, model->variables.count);
    EACH (v, copies->tested.members)
        tested[*v] = model->variables.items[*v].kind != VARIABLE_CATEGORY;
    copies->doubletons = doubletons_find(model, tested);
    free(tested);
}

void copies_free(struct copies *copies)
{
    doubletons_free(copies->doubletons, copies->model->variables.count);
    lists_free(&copies->blocks);
    lists_free(&copies->tested);
    region_free(&copies->region);
    grid_free(&copies->grid);
}

static struct region *region_of(struct copies *copies)
{
    if (!copies->grid.model) {
        grid_build(&copies->grid, copies->model, GRID_MISSING);
        region_init(&copies->region, &copies->grid, copies->doubletons);
    }
    return &copies->region;
}

static weighted_tree_list list_trees(const struct copies *copies, struct entry output)
{
    weighted_tree_list trees = {0};
    uint32_t last = NONE;
    EACH (b, lists_at(&copies->blocks, output.index)) {
        const struct block *block = &copies->model->blocks.items[*b];
        for (uint32_t k = 0; *b != last && k < block->targets.count; k++)
            if (block->targets.items[k].kind == SYMBOL_OUTPUT &&
                block->targets.items[k].index == output.index)
                PUSH(trees, (struct weighted_tree){block, k, output.value});
        last = *b;
    }
    return trees;
}

double copies_size(const struct copies *copies, uint32_t output)
{
    weighted_tree_list trees = list_trees(copies, (struct entry){output, 1});
    double size = 0;
    EACH (tree, trees) {
        double largest = 0;
        for (size_t face = 0; face < tree->block->face_count; face++)
            largest = fmax(largest, fabs(block_values(tree->block, face)[tree->target]));
        size += largest;
    }
    free(trees.items);
    return size;
}

/* The first trees of the sum are those that the first output's have grown into, in its order. */
struct adder {
    struct copies *copies;
    struct forest_sum *sum;
    weighted_tree_list first;
    struct tree_index index;
    bool opposite; /* the signs of the first output and of the one that is being added */
    double growth; /* the most leaves in the sum of two of their trees, for each leaf of those */
};

static void replace_tree(struct adder *adder, uint32_t place, struct block tree)
{
    block_free(&adder->sum->trees.items[place]);
    adder->sum->trees.items[place] = tree;
}

static bool add_whole(struct adder *adder, uint32_t place, const struct weighted_tree pair[2])
{
    size_t before = pair[0].block->face_count + pair[1].block->face_count;
    double own = (double)(adder->first.items[place].block->face_count + pair[1].block->face_count);
    struct block whole;
    if (!tree_sum(&whole, NONE, pair, SUM_WHOLE, region_of(adder->copies), (size_t)(adder->growth * own)))
        return false;
    adder->copies->spare_leaves -= fmax((double)whole.face_count - (double)before, 0);
    replace_tree(adder, place, whole);
    return true;
}

static bool add_parts(struct adder *adder, uint32_t place, const struct weighted_tree pair[2])
{
    struct block parts[2] = {0};
    size_t most = pair[0].block->face_count + pair[1].block->face_count;
    if (!tree_sum(&parts[0], NONE, pair, SUM_FIRST, region_of(adder->copies), most) ||
        !tree_sum(&parts[1], NONE, pair, SUM_SECOND, region_of(adder->copies), most)) {
        block_free(&parts[0]);
        return false;
    }
    replace_tree(adder, place, parts[0]);
    PUSH(adder->sum->trees, parts[1]);
    adder->sum->in_parts = true;
    return true;
}

static void add_tree(struct adder *adder, uint32_t place, struct weighted_tree tree)
{
    struct weighted_tree pair[2] = {{place == NONE ? NULL : &adder->sum->trees.items[place], 0, 1}, tree};
    if (place == NONE ||
        !(add_whole(adder, place, pair) || (adder->opposite && add_parts(adder, place, pair))))
        PUSH(adder->sum->trees, tree_scaled(tree, NONE));
}

/* Only what may cancel is worth more leaves. */
static double allowed_growth(const struct adder *adder, const weighted_tree_list *trees)
{
    double leaves = 0;
    EACH (tree, *trees)
        leaves += 2 * (double)tree->block->face_count;
    double affordable = 1 + fmax(adder->copies->spare_leaves, 0) / leaves;
    return adder->opposite ? fmin(adder->copies->tuning->copies_growth, affordable) : 1;
}

static void add_trees(struct adder *adder, const weighted_tree_list *trees, const uint32_t *partners)
{
    for (size_t t = adder->sum->trees.count; t < adder->first.count; t++)
        PUSH(adder->sum->trees, tree_scaled(adder->first.items[t], NONE));
    adder->growth = allowed_growth(adder, trees);
    for (uint32_t t = 0, least = 0; t < trees->count; t++) {
        add_tree(adder, partners[t], trees->items[t]);
        adder->sum->in_order &= partners[t] >= least;
        least = partners[t] == NONE ? least : partners[t];
    }
}

static void add_output(struct adder *adder, struct entry output)
{
    weighted_tree_list trees = list_trees(adder->copies, output);
    uint32_t *partners = trees_pair(&adder->index, &trees);
    if (partners) {
        adder->opposite = (output.value > 0) != (adder->sum->members.items->value > 0);
        adder->sum->cancels |= adder->opposite;
        add_trees(adder, &trees, partners);
        PUSH(adder->sum->members, output);
    }
    free(partners);
    free(trees.items);
}

static void drop_zeros(struct forest_sum *sum)
{
    size_t kept = 0;
    EACH (tree, sum->trees) {
        if (tree->face_count == 1 && tree->values.items[0] == 0)
            block_free(tree);
        else
            sum->trees.items[kept++] = *tree;
    }
    sum->trees.count = kept;
}

bool copies_add_up(struct copies *copies, const entry_list *outputs, struct forest_sum *sum)
{
    struct adder adder = {copies, sum, list_trees(copies, outputs->items[0])};
    tree_index_build(&adder.index, &adder.first);
    sum->in_order = true;
    PUSH(sum->members, outputs->items[0]);
    for (size_t i = 1; i < outputs->count; i++)
        add_output(&adder, outputs->items[i]);
    drop_zeros(sum);
    tree_index_free(&adder.index);
    free(adder.first.items);
    return sum->members.count > 1;
}

void forest_sum_move(struct forest_sum *sum, struct model *model, uint32_t output)
{
    EACH (tree, sum->trees) {
        tree->targets.items[0].index = output;
        PUSH(model->blocks, *tree);
    }
    sum->trees.count = 0;
}

void forest_sum_free(struct forest_sum *sum)
{
    EACH (tree, sum->trees)
        block_free(tree);
    free(sum->trees.items);
    free(sum->members.items);
}
