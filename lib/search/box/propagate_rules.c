#include "search/box/propagate_rules.h"

#include "search/box/problem.h"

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
    return rules->sides.items[index] == NONE ? rules->cases.values.items[index] == CASE_FORBIDDEN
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
