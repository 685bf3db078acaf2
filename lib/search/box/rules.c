#include "search/box/rules.h"

#include "search/box/problem.h"

struct expansion {
    struct box_problem *problem;
    struct forest *old;
    struct box box;
    index_list words; /* scratch */

    /* Of the rule at hand. */
    const struct row_side *side;
    uint32_t place; /* where that side will be; NONE if it goes */
    double slack;   /* what rounding could add to its trees; 0 if all is whole */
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
    if (side->row == NONE || side->sum == NONE || side->kind != SIDE_LINEAR ||
        side->linear.count > problem->tuning->box_longest_row)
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
}

static void copy_sum(struct forest *packed, const struct forest *old, struct sum sum)
{
    PUSH(packed->sums, (struct sum){packed->values.count, sum.leaf_count, sum.tree_count, sum.constant,
                                    sum.least, sum.greatest});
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

static void pack_subset(struct expansion *expansion, uint32_t d)
{
    const struct dimension *dimension = &expansion->old->dimensions.items[d];
    PUSH(expansion->problem->rules.cases.subsets, (struct subset){d, (uint32_t)expansion->old->words.count});
    for (uint32_t i = 0; i < dimension->word_count; i++)
        PUSH(expansion->old->words, expansion->box.words[dimension->first_word + i]);
}

/* Adds the box as a case. The words that it has changed are its sides. */
static void pack_box(struct expansion *expansion, double value)
{
    const struct forest *old = expansion->old;
    struct rules *rules = &expansion->problem->rules;
    expansion->words.count = 0;
    EACH (change, expansion->box.trail)
        PUSH(expansion->words, change->word);
    indices_sort(&expansion->words);
    uint32_t next = old->ordered; /* the first set that is not yet passed */
    EACH (word, expansion->words) {
        if (*word < 2 * old->ordered)
            PUSH(rules->cases.insets, (struct inset){*word, expansion->box.words[*word]});
        uint32_t before = next;
        while (next < old->dimensions.count && old->dimensions.items[next].first_word <= *word)
            next++;
        if (next > before)
            pack_subset(expansion, next - 1);
    }
    end_leaf(&rules->cases, value, 0);
    PUSH(rules->sides, expansion->place);
}

/* A case that surely holds is left out, unless several points are wanted: those may differ in it alone. */
static void add_case(struct expansion *expansion, double trees)
{
    double excess = trees - expansion->side->need;
    if (expansion->place != NONE)
        pack_box(expansion, trees);
    else if (excess < -expansion->slack)
        pack_box(expansion, CASE_FORBIDDEN);
    else if (excess < expansion->slack || expansion->problem->task->options->top > 1)
        pack_box(expansion, CASE_UNDECIDED);
}

/* Adds the cases of the trees whose leaves are from `first` to before `end`, to which `trees` is added. */
static void multiply(struct expansion *expansion, size_t first, size_t end, double trees)
{
    if (first == end) {
        add_case(expansion, trees);
        return;
    }
    size_t trail = expansion->box.trail.count, next = end_of_tree(expansion->old, first);
    for (uint32_t leaf = (uint32_t)first; leaf < next; leaf++) {
        if (!box_meets_leaf(&expansion->box, leaf))
            continue;
        box_enter_leaf(&expansion->box, leaf);
        multiply(expansion, next, end, trees + expansion->old->values.items[leaf]);
        box_undo(&expansion->box, trail);
    }
}

static bool is_whole(const struct expansion *expansion, const struct sum *sum)
{
    bool whole = number_is_exact_whole(expansion->side->need);
    EACH (weight, expansion->problem->task->program->rows.items[expansion->side->row].form.sums)
        whole = whole && number_is_exact_whole(weight->value);
    for (size_t leaf = sum->first_leaf; leaf < sum->first_leaf + sum->leaf_count; leaf++)
        whole = whole && number_is_exact_whole(expansion->old->values.items[leaf]);
    return whole;
}

static void expand_rule(struct expansion *expansion, struct row_side *side, uint32_t place)
{
    const struct sum *sum = &expansion->old->sums.items[side->sum];
    double size = fabs(sum->least) + fabs(sum->greatest);
    expansion->side = side;
    expansion->place = place;
    size += place == NONE ? fmin(fabs(side->need), LARGEST_SUM) : 0;
    expansion->slack = PROPAGATION_SLACK * size < 1 && is_whole(expansion, sum)
                           ? 0
                           : PROPAGATION_SLACK * size + UNDERFLOW_MARGIN;
    side->cases = (struct rule_cases){expansion->problem->rules.sides.count, .slack = SUM_ROUNDING * size};
    multiply(expansion, sum->first_leaf, sum->first_leaf + sum->leaf_count, sum->constant);
    side->cases.end = expansion->problem->rules.sides.count;
    side->sum = NONE;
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

static struct forest no_leaves(void)
{
    struct forest forest = {0};
    RESERVE(forest.insets, 1);
    RESERVE(forest.subsets, 1);
    PUSH(forest.sides, (struct leaf_sides){0, 0});
    return forest;
}

/* `many` says whether to expand the rules without linear terms, and those with. */
static void expand_rules(struct box_problem *problem, const bool many[2])
{
    struct expansion expansion = {problem, &problem->forest};
    struct forest packed = no_leaves();
    problem->rules.cases = no_leaves();
    box_init(&expansion.box, &problem->forest);
    uint32_t kept = 0;
    EACH (side, problem->sides) {
        bool linear = side->linear.count, rule = many[linear] && is_rule(problem, side);
        if (rule)
            expand_rule(&expansion, side, linear ? kept : NONE);
        if (side->sum != NONE) {
            copy_sum(&packed, &problem->forest, problem->forest.sums.items[side->sum]);
            side->sum = (uint32_t)packed.sums.count - 1;
        }
        if (linear || !rule)
            problem->sides.items[kept++] = *side;
    }
    problem->sides.count = kept;
    box_free(&expansion.box);
    replace_leaves(&problem->forest, packed);
    free(expansion.words.items);
}

void rules_set_apart(struct box_problem *problem)
{
    size_t counts[2] = {0, 0};
    EACH (side, problem->sides)
        counts[side->linear.count > 0] += is_rule(problem, side);
    bool many[2] = {counts[0] >= problem->tuning->box_fewest_rules,
                    counts[1] >= problem->tuning->box_fewest_linear_rules};
    if (many[0] || many[1])
        expand_rules(problem, many);
}

void rules_free(struct rules *rules)
{
    forest_free(&rules->cases);
    free(rules->sides.items);
}
