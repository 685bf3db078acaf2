#include "search/box/rule_aggregation.h"

#include "search/box/box.h"

struct aggregation {
    struct forest *old;
    struct forest packed; /* its leaves and sums alone; the words of its subsets go to the old one */
    struct box box;
    index_list words; /* scratch */
};

static size_t end_of_tree(const struct forest *forest, size_t leaf)
{
    size_t end = leaf;
    while (end < forest->trees.count && forest->trees.items[end] == forest->trees.items[leaf])
        end++;
    return end;
}

static bool is_rule(const struct box_problem *problem, const struct row_side *side)
{
    const struct forest *forest = &problem->forest;
    size_t most = problem->tuning->box_rule_leaves;
    if (side->row == NONE || side->sum == NONE || side->linear.count)
        return false;
    const struct sum *sum = &forest->sums.items[side->sum];
    size_t leaves = 1, end = sum->first_leaf + sum->leaf_count;
    for (size_t leaf = sum->first_leaf; leaf < end && leaves <= most; leaf = end_of_tree(forest, leaf))
        leaves *= end_of_tree(forest, leaf) - leaf;
    /* Sums that are too large stay, to be refused. */
    return leaves <= most && fabs(sum->least) + fabs(sum->greatest) < LARGEST_SUM;
}

static void end_leaf(struct forest *packed, double value, uint32_t tree)
{
    PUSH(packed->values, value);
    PUSH(packed->trees, tree);
    PUSH(packed->sides, (struct leaf_sides){(uint32_t)packed->insets.count, (uint32_t)packed->subsets.count});
    LAST(packed->sums).leaf_count++;
}

static void copy_sum(struct forest *packed, const struct forest *old, struct sum sum)
{
    PUSH(packed->sums,
         (struct sum){packed->values.count, 0, sum.tree_count, sum.constant, sum.least, sum.greatest});
    for (size_t leaf = sum.first_leaf; leaf < sum.first_leaf + sum.leaf_count; leaf++) {
        EACH_INSET (inset, old, leaf)
            PUSH(packed->insets, *inset);
        EACH_SUBSET (subset, old, leaf)
            PUSH(packed->subsets, *subset);
        end_leaf(packed, old->values.items[leaf],
                 packed->tree_count + old->trees.items[leaf] - old->trees.items[sum.first_leaf]);
    }
    packed->tree_count += sum.tree_count;
}

static void pack_subset(struct aggregation *aggregation, uint32_t d)
{
    const struct dimension *dimension = &aggregation->old->dimensions.items[d];
    PUSH(aggregation->packed.subsets, (struct subset){d, (uint32_t)aggregation->old->words.count});
    for (uint32_t i = 0; i < dimension->word_count; i++)
        PUSH(aggregation->old->words, aggregation->box.words[dimension->first_word + i]);
}

/* Adds the box as a leaf. The words that it has changed are its sides. */
static void pack_box(struct aggregation *aggregation, double value)
{
    const struct forest *old = aggregation->old;
    aggregation->words.count = 0;
    EACH (change, aggregation->box.trail)
        PUSH(aggregation->words, change->word);
    indices_sort(&aggregation->words);
    uint32_t next = old->ordered; /* the first set that is not yet passed */
    EACH (word, aggregation->words) {
        if (*word < 2 * old->ordered)
            PUSH(aggregation->packed.insets, (struct inset){*word, aggregation->box.words[*word]});
        uint32_t before = next;
        while (next < old->dimensions.count && old->dimensions.items[next].first_word <= *word)
            next++;
        if (next > before)
            pack_subset(aggregation, next - 1);
    }
    end_leaf(&aggregation->packed, value, aggregation->packed.tree_count);
}

/* Some trees of a rule, by their leaves, and how much they must add. */
struct remainder {
    size_t first, end;
    double need;
};

/* Adds the leaves of the product at which the rule holds, or those at which it fails. */
static void multiply(struct aggregation *aggregation, struct remainder rest, bool holds)
{
    if (rest.first == rest.end) {
        if (holds == (rest.need <= 0))
            pack_box(aggregation, holds ? 0 : -1);
        return;
    }
    size_t trail = aggregation->box.trail.count, next = end_of_tree(aggregation->old, rest.first);
    for (uint32_t leaf = (uint32_t)rest.first; leaf < next; leaf++) {
        if (!box_meets_leaf(&aggregation->box, leaf))
            continue;
        box_enter_leaf(&aggregation->box, leaf);
        multiply(aggregation,
                 (struct remainder){next, rest.end, rest.need - aggregation->old->values.items[leaf]}, holds);
        box_undo(&aggregation->box, trail);
    }
}

/* A rule gets the benefit of the rounding. Every point is checked on the model itself. */
static void add_rule(struct aggregation *aggregation, const struct row_side *side)
{
    const struct sum *sum = &aggregation->old->sums.items[side->sum];
    struct forest *packed = &aggregation->packed;
    double size = fabs(sum->least) + fabs(sum->greatest) + fmin(fabs(side->need), LARGEST_SUM);
    struct remainder all = {sum->first_leaf, sum->first_leaf + sum->leaf_count,
                            side->need - sum->constant - PROPAGATION_SLACK * size};
    size_t best = packed->values.count;
    multiply(aggregation, all, true);
    multiply(aggregation, all, false);
    LAST(packed->sums).greatest += packed->values.items[best];
    LAST(packed->sums).least += LAST(packed->values);
    LAST(packed->sums).tree_count++;
    packed->tree_count++;
}

/* Gives the old forest the packed leaves and sums. */
static void replace_leaves(struct forest *old, struct forest packed)
{
    struct forest whole = packed;
    whole.dimensions = old->dimensions, whole.dimension_of = old->dimension_of, whole.words = old->words;
    whole.ordered = old->ordered, whole.box_size = old->box_size, whole.covering = old->covering;
    old->dimensions = packed.dimensions, old->dimension_of = packed.dimension_of, old->words = packed.words;
    forest_free(old);
    *old = whole;
}

/* Copies the sums of the sides that are no rules, and moves the rules to their own list. */
static void set_apart(struct box_problem *problem, struct forest *packed, struct row_side *rules)
{
    size_t kept = 0;
    EACH (side, problem->sides) {
        if (is_rule(problem, side)) {
            *rules++ = *side;
            continue;
        }
        if (side->sum != NONE) {
            copy_sum(packed, &problem->forest, problem->forest.sums.items[side->sum]);
            side->sum = (uint32_t)packed->sums.count - 1;
        }
        problem->sides.items[kept++] = *side;
    }
    problem->sides.count = kept;
}

void aggregate_rules(struct box_problem *problem)
{
    size_t count = 0;
    EACH (side, problem->sides)
        count += is_rule(problem, side);
    if (count < problem->tuning->box_fewest_rules)
        return;
    struct aggregation aggregation = {&problem->forest};
    struct forest *packed = &aggregation.packed;
    struct row_side *rules = NEW(struct row_side, count);
    RESERVE(packed->insets, 1);
    RESERVE(packed->subsets, 1);
    PUSH(packed->sides, (struct leaf_sides){0, 0});
    set_apart(problem, packed, rules);
    PUSH(problem->sides, (struct row_side){rules->row, rules->sign, .sum = (uint32_t)packed->sums.count});
    PUSH(packed->sums, (struct sum){packed->values.count});
    box_init(&aggregation.box, &problem->forest);
    for (size_t i = 0; i < count; i++)
        add_rule(&aggregation, &rules[i]);
    box_free(&aggregation.box);
    replace_leaves(&problem->forest, *packed);
    free(aggregation.words.items);
    free(rules);
}
