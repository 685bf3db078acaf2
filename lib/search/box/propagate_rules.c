#include "search/box/propagate_rules.h"

#include "search/box/problem.h"

/* The value of a case without linear terms, for a nogood and for one that the model must decide. */
static const double FORBIDDEN = -1, UNDECIDED = 0;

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
        pack_box(expansion, FORBIDDEN);
    else if (excess < expansion->slack || expansion->problem->task->options->top > 1)
        pack_box(expansion, UNDECIDED);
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

/* How a case lies to a box: whether they meet, on how many sides the box reaches out of it, and one of those.
 */
struct standing {
    bool meets;
    unsigned open;
    const struct inset *inset;
    const struct subset *subset; /* if there is no such inset */
};

static inline struct standing standing_of(const struct rules *rules, size_t index, const struct box *box)
{
    struct standing standing = {true};
    EACH_INSET (inset, &rules->cases, index) {
        if (inset->depth > box_reach(box, inset->lane))
            return (struct standing){false};
        if (inset->depth > box->words[inset->lane])
            standing.open++, standing.inset = inset;
    }
    EACH_SUBSET (subset, &rules->cases, index) {
        if (!box_meets_subset(box, subset, 0))
            return (struct standing){false};
        if (box_meets_subset(box, subset, 1))
            standing.open++, standing.subset = subset;
    }
    return standing;
}

/* The split along that side. */
static struct split split_at(const struct forest *forest, struct standing standing)
{
    if (!standing.inset)
        return (struct split){standing.subset->dimension, 0, subset_words(forest, standing.subset)};
    uint32_t d = standing.inset->lane / 2, depth = standing.inset->depth;
    return (struct split){d, standing.inset->lane % 2 ? forest->dimensions.items[d].cells - 1 - depth
                                                      : depth - 1};
}

/* The child of that split that is outside the case. */
static int child_outside(struct standing standing)
{
    return !standing.inset || standing.inset->lane % 2;
}

double rules_most(const struct rules *rules, const struct row_side *side, const struct box *box)
{
    double most = -LARGEST_SUM;
    for (size_t index = side->cases.first; index < side->cases.end; index++)
        if (rules->cases.values.items[index] > most && standing_of(rules, index, box).meets)
            most = rules->cases.values.items[index];
    return most + side->cases.slack;
}

void rule_propagator_init(struct rule_propagator *propagator, const struct box_problem *problem,
                          struct box *box, const struct interval *bounds)
{
    *propagator = (struct rule_propagator){problem, box, bounds,
                                           .conflicts = NEW(size_t, box->forest->dimensions.count + 1)};
    for (uint32_t index = 0; index < problem->rules.sides.count; index++)
        PUSH(propagator->stack, index);
    RESERVE(propagator->stack, 1);
    PUSH(propagator->levels, (struct live_cases){box_copy_words(box), 0, propagator->stack.count});
}

void rule_propagator_free(struct rule_propagator *propagator)
{
    EACH (level, propagator->levels)
        free(level->words);
    free(propagator->levels.items);
    free(propagator->stack.items);
    free(propagator->conflicts);
}

static bool is_within(const struct box *box, const uint32_t *words)
{
    for (size_t i = 0; i < box->forest->box_size; i++)
        if (i < 2 * (size_t)box->forest->ordered ? box->words[i] < words[i] : box->words[i] & ~words[i])
            return false;
    return true;
}

/* Drops the levels that the box has left. The first is of the whole box. */
static struct live_cases last_level(struct rule_propagator *propagator)
{
    while (!is_within(propagator->box, LAST(propagator->levels).words))
        free(propagator->levels.items[--propagator->levels.count].words);
    return LAST(propagator->levels);
}

/* How far a case with linear terms can pass its need within the bounds, at worst and at best, and in doubt.
 */
static struct interval excess_of(const struct rule_propagator *propagator, uint32_t index)
{
    const struct rules *rules = &propagator->problem->rules;
    const struct row_side *side = &propagator->problem->sides.items[rules->sides.items[index]];
    struct interval terms = entries_range(&side->linear, propagator->bounds);
    double rest = rules->cases.values.items[index] - side->need, size = fabs(side->need);
    EACH (term, side->linear)
        size += fabs(term->value) * interval_magnitude(propagator->bounds[term->index]);
    double slack = side->cases.slack + PROPAGATION_SLACK * size + UNDERFLOW_MARGIN;
    return isinf(slack) ? WHOLE_LINE
                        : (struct interval){rest + terms.lower - slack, rest + terms.upper + slack};
}

static bool is_forbidden(const struct rule_propagator *propagator, uint32_t index)
{
    const struct rules *rules = &propagator->problem->rules;
    return rules->sides.items[index] == NONE ? rules->cases.values.items[index] == FORBIDDEN
                                             : excess_of(propagator, index).upper < 0;
}

/* Returns false, as the box is closed. */
static bool note_conflict(struct rule_propagator *propagator, uint32_t index)
{
    EACH_SUBSET (subset, &propagator->problem->rules.cases, index)
        if (++propagator->conflicts[subset->dimension] > propagator->conflicts[propagator->busiest])
            propagator->busiest = subset->dimension;
    return false;
}

/* One round of unit propagation. It lists the cases that still meet the box as `next`. */
static bool propagate_once(struct rule_propagator *propagator, struct live_cases level,
                           struct live_cases *next)
{
    RESERVE(propagator->stack, next->start + level.count);
    uint32_t *cases = propagator->stack.items;
    for (size_t i = level.start; i < level.start + level.count; i++) {
        struct standing standing = standing_of(&propagator->problem->rules, cases[i], propagator->box);
        if (!standing.meets)
            continue;
        if (standing.open > 1 || !is_forbidden(propagator, cases[i]))
            cases[next->start + next->count++] = cases[i];
        else if (standing.open)
            box_enter_child(propagator->box, split_at(propagator->box->forest, standing),
                            child_outside(standing));
        else
            return note_conflict(propagator, cases[i]);
    }
    return true;
}

/* Each level is at most three quarters of the one before, so all of them take memory in proportion to the
 * first. */
bool propagate_rules(struct rule_propagator *propagator, size_t *work)
{
    size_t rounds = 1 + propagator->problem->tuning->box_propagation_rounds;
    for (size_t trail = SIZE_MAX; rounds-- && trail != propagator->box->trail.count;) {
        struct live_cases level = last_level(propagator), next = {.start = level.start + level.count};
        trail = propagator->box->trail.count;
        *work += level.count;
        if (!propagate_once(propagator, level, &next))
            return false;
        if (4 * next.count < 3 * level.count) {
            next.words = box_copy_words(propagator->box);
            PUSH(propagator->levels, next);
        }
    }
    return true;
}

static bool split_if_partly_in(const struct rule_propagator *propagator, uint32_t index, struct split *split)
{
    struct standing standing = standing_of(&propagator->problem->rules, index, propagator->box);
    if (standing.open)
        *split = split_at(propagator->box->forest, standing);
    return standing.open;
}

bool rules_split_for_terms(struct rule_propagator *propagator, struct split *split)
{
    struct live_cases level = last_level(propagator);
    bool all = propagator->problem->task->options->top > 1;
    EACH (index, ((struct indices){propagator->stack.items + level.start, level.count}))
        if ((all || (propagator->problem->rules.sides.items[*index] != NONE &&
                     !(excess_of(propagator, *index).lower >= 0))) &&
            split_if_partly_in(propagator, *index, split))
            return true;
    return false;
}

static void enter_point(struct box *box, const struct grid *grid, const double *point)
{
    for (uint32_t d = 0; d < box->forest->dimensions.count; d++) {
        uint32_t v = box->forest->dimensions.items[d].variable, cell = grid_locate(grid, v, point[v]);
        box_keep_run(box, d, (struct run){cell, cell});
    }
}

bool rules_split_at_point(struct rule_propagator *propagator, const double *point, struct split *split)
{
    const struct rules *rules = &propagator->problem->rules;
    struct live_cases level = last_level(propagator);
    if (!level.count)
        return false;
    struct box spot;
    box_init(&spot, propagator->box->forest);
    if (point)
        enter_point(&spot, propagator->problem->task->grid, point);
    bool found = false;
    EACH (index, ((struct indices){propagator->stack.items + level.start, level.count}))
        found = found || (rules->sides.items[*index] == NONE && standing_of(rules, *index, &spot).meets &&
                          split_if_partly_in(propagator, *index, split));
    box_free(&spot);
    return found;
}

bool rules_split_early(struct rule_propagator *propagator, struct split *split)
{
    if (propagator->conflicts[propagator->busiest] * propagator->problem->tuning->box_rule_conflicts <=
        ++propagator->nodes)
        return false;
    struct live_cases level = last_level(propagator);
    EACH (index, ((struct indices){propagator->stack.items + level.start, level.count})) {
        EACH_SUBSET (subset, &propagator->problem->rules.cases, *index) {
            *split = split_at(propagator->box->forest, (struct standing){.subset = subset});
            if (subset->dimension == propagator->busiest && box_is_divided(propagator->box, *split))
                return true;
        }
    }
    return false;
}
