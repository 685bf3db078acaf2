#include "search/box/heuristic_ascent.h"

#include "search/nonlinear/forward.h"

enum { SIDES_PER_WORK = 3 };

void side_index_build(struct side_index *side_index, const struct forest *forest)
{
    *side_index =
        (struct side_index){forest, memory_zeroed(forest->dimensions.count, sizeof *side_index->sides),
                            NEW(uint32_t, forest->tree_count + 1)};
    for (uint32_t leaf = 0; leaf < forest->values.count; leaf++) {
        side_index->tree_starts[forest->trees.items[leaf] + 1] = leaf + 1;
        EACH_INSET (inset, forest, leaf) {
            uint32_t d = inset->lane / 2, top = forest->dimensions.items[d].cells - 1;
            if (!side_index->sides[d].count || LAST(side_index->sides[d]).leaf != leaf)
                PUSH(side_index->sides[d], (struct indexed_side){leaf, 0, top});
            if (inset->lane % 2)
                LAST(side_index->sides[d]).last = top - inset->depth;
            else
                LAST(side_index->sides[d]).first = inset->depth;
        }
        EACH_SUBSET (subset, forest, leaf)
            PUSH(side_index->sides[subset->dimension], (struct indexed_side){leaf, subset->first_word});
    }
    for (size_t d = 0; d < forest->dimensions.count; d++)
        side_index->size += side_index->sides[d].count;
}

void side_index_free(struct side_index *side_index)
{
    for (size_t d = 0; side_index->sides && d < side_index->forest->dimensions.count; d++)
        free(side_index->sides[d].items);
    free(side_index->sides);
    free(side_index->tree_starts);
}

static bool side_misses(const struct forest *forest, size_t d, const struct indexed_side *side, uint32_t cell)
{
    return d < forest->ordered ? cell - side->first > side->last - side->first
                               : !bit_is_set(forest->words.items + side->first, cell);
}

void ascent_init(struct ascent *ascent, const struct side_index *side_index, const struct tuning *tuning,
                 uint64_t seed)
{
    const struct forest *forest = side_index->forest;
    size_t count = forest->dimensions.count, most_cells = 0;
    *ascent = (struct ascent){side_index,
                              tuning,
                              {seed},
                              .point = NEW(uint32_t, count),
                              .value = forest->sums.items[0].constant,
                              .misses = NEW(uint32_t, forest->values.count),
                              .base = NEW(uint32_t, count),
                              .target = NEW(uint32_t, count)};
    for (size_t d = 0; d < count; d++) {
        most_cells = MAX(most_cells, forest->dimensions.items[d].cells);
        EACH (side, side_index->sides[d])
            ascent->misses[side->leaf] += side_misses(forest, d, side, 0);
    }
    for (size_t leaf = 0; leaf < forest->values.count; leaf++)
        ascent->value += ascent->misses[leaf] ? 0 : forest->values.items[leaf];
    ascent->line = NEW(double, most_cells + 1);
    box_init(&ascent->box, forest);
}

void ascent_free(struct ascent *ascent)
{
    free(ascent->point);
    free(ascent->misses);
    free(ascent->base);
    free(ascent->target);
    free(ascent->line);
    free(ascent->sums.values);
    free(ascent->sums.moved);
    free(ascent->sums.lines);
    free(ascent->sums.trees);
    free(ascent->sums.variables);
    box_free(&ascent->box);
}

/* Some consecutive sides on one dimension, for EACH. */
struct indexed_sides {
    const struct indexed_side *items;
    size_t count;
};

static struct indexed_sides sides_on(const struct ascent *ascent, size_t d)
{
    return (struct indexed_sides){ascent->side_index->sides[d].items, ascent->side_index->sides[d].count};
}

/* Takes off the front of `rest` the sides of a sum. The sums that have leaves are in the order of those. */
static struct indexed_sides take_sides(struct indexed_sides *rest, const struct sum *sum)
{
    size_t low = 0;
    for (size_t high = rest->count; low < high;) {
        size_t middle = (low + high) / 2;
        if (rest->items[middle].leaf < sum->first_leaf + sum->leaf_count)
            low = middle + 1;
        else
            high = middle;
    }
    struct indexed_sides own = {rest->items, low};
    *rest = low ? (struct indexed_sides){rest->items + low, rest->count - low} : *rest;
    return own;
}

/* A variable that terms read is at the end of its cell that is likely to be better. */
static void place_variable(struct ascent_sums *sums, size_t d, uint32_t cell)
{
    const struct box_problem *problem = sums->problem;
    uint32_t v = problem->forest.dimensions.items[d].variable;
    if (!problem->cells[d])
        return;
    struct interval values = problem->cells[d][cell];
    double end = problem->directions[v].up ? values.upper : values.lower;
    sums->variables[v] = interval_clamp(problem->bounds[v], isinf(end) ? interval_clamp(values, 0) : end);
}

static double score_sums(struct ascent *ascent, const double *values)
{
    struct ascent_sums *sums = &ascent->sums;
    EACH (side, sums->problem->sides)
        if (side->kind == SIDE_TIE && side->sum != NONE)
            sums->trees[side->row] = side->sign * values[side->sum];
    ascent->work += sums->problem->nonlinear->order.count;
    return values[0] + forward_score(sums->problem->nonlinear, sums->trees, sums->variables);
}

void ascent_follow_ties(struct ascent *ascent, const struct box_problem *problem)
{
    const struct forest *forest = &problem->forest;
    struct ascent_sums *sums = &ascent->sums;
    *sums = (struct ascent_sums){problem, NEW(double, forest->sums.count), NEW(double, forest->sums.count),
                                 .trees = NEW(double, problem->task->program->rows.count),
                                 .variables = NEW(double, problem->task->grid->count)};
    for (size_t v = 0; v < problem->task->grid->count; v++)
        sums->variables[v] = interval_clamp(problem->bounds[v], 0);
    for (size_t d = 0; d < forest->dimensions.count; d++) {
        sums->line_size = MAX(sums->line_size, forest->dimensions.items[d].cells + (size_t)1);
        place_variable(sums, d, 0);
    }
    sums->lines = NEW(double, forest->sums.count * sums->line_size);
    for (size_t s = 0; s < forest->sums.count; s++) {
        const struct sum *sum = &forest->sums.items[s];
        sums->values[s] = sum->constant;
        for (size_t leaf = sum->first_leaf; leaf < sum->first_leaf + sum->leaf_count; leaf++)
            sums->values[s] += ascent->misses[leaf] ? 0 : forest->values.items[leaf];
    }
    ascent->value = score_sums(ascent, sums->values);
}

static void move_sides(struct ascent *ascent, size_t d, uint32_t cell, struct indexed_sides sides,
                       double *value)
{
    const struct forest *forest = ascent->side_index->forest;
    uint32_t from = ascent->point[d];
    EACH (side, sides) {
        uint32_t before = ascent->misses[side->leaf];
        uint32_t after = before + side_misses(forest, d, side, cell) - side_misses(forest, d, side, from);
        ascent->misses[side->leaf] = after;
        if (!before != !after)
            *value += (after ? -1 : 1) * forest->values.items[side->leaf];
    }
}

static void move_sums(struct ascent *ascent, size_t d, uint32_t cell)
{
    const struct forest *forest = ascent->side_index->forest;
    struct indexed_sides rest = sides_on(ascent, d);
    for (size_t s = 0; s < forest->sums.count; s++)
        move_sides(ascent, d, cell, take_sides(&rest, &forest->sums.items[s]), &ascent->sums.values[s]);
    place_variable(&ascent->sums, d, cell);
    ascent->value = score_sums(ascent, ascent->sums.values);
}

static void move(struct ascent *ascent, size_t d, uint32_t cell)
{
    if (cell == ascent->point[d])
        return;
    if (ascent->sums.problem)
        move_sums(ascent, d, cell);
    else
        move_sides(ascent, d, cell, sides_on(ascent, d), &ascent->value);
    ascent->point[d] = cell;
    ascent->work += ascent->side_index->sides[d].count / SIDES_PER_WORK;
}

/* Sets line[c] to the sum of the sides' trees with dimension d moved to cell c, but for a constant. */
static void trace_line(struct ascent *ascent, size_t d, struct indexed_sides sides, double *line)
{
    const struct forest *forest = ascent->side_index->forest;
    uint32_t cells = forest->dimensions.items[d].cells;
    memset(line, 0, (cells + 1) * sizeof *line);
    EACH (side, sides) {
        if (ascent->misses[side->leaf] != side_misses(forest, d, side, ascent->point[d]))
            continue;
        double value = forest->values.items[side->leaf];
        if (d < forest->ordered)
            line[side->first] += value, line[side->last + 1] -= value;
        else
            for (uint32_t cell = 0; cell < cells; cell++)
                line[cell] += side_misses(forest, d, side, cell) ? 0 : value;
    }
    for (uint32_t cell = 1; d < forest->ordered && cell < cells; cell++)
        line[cell] += line[cell - 1];
    ascent->work += (sides.count + cells) / SIDES_PER_WORK + 1;
}

/* Sets the sums to what they are in a cell of the traced lines. Returns whether any has changed. */
static bool move_along_lines(struct ascent_sums *sums, uint32_t from, uint32_t cell)
{
    bool changed = false;
    for (size_t s = 0; s < sums->problem->forest.sums.count; s++) {
        const double *line = sums->lines + s * sums->line_size;
        double value = sums->values[s] + (line[cell] - line[from]);
        changed = changed || value != sums->moved[s];
        sums->moved[s] = value;
    }
    return changed;
}

static void trace_score(struct ascent *ascent, size_t d)
{
    struct ascent_sums *sums = &ascent->sums;
    const struct forest *forest = ascent->side_index->forest;
    struct indexed_sides rest = sides_on(ascent, d);
    for (size_t s = 0; s < forest->sums.count; s++)
        trace_line(ascent, d, take_sides(&rest, &forest->sums.items[s]), sums->lines + s * sums->line_size);
    for (uint32_t cell = 0; cell < forest->dimensions.items[d].cells; cell++) {
        bool changed = move_along_lines(sums, ascent->point[d], cell) || !cell || sums->problem->cells[d];
        place_variable(sums, d, cell);
        ascent->line[cell] = changed ? score_sums(ascent, sums->moved) : ascent->line[cell - 1];
    }
    place_variable(sums, d, ascent->point[d]);
}

static bool search_line(struct ascent *ascent, size_t d)
{
    const struct forest *forest = ascent->side_index->forest;
    double size = fmax(fabs(forest->sums.items[0].least), fabs(forest->sums.items[0].greatest));
    if (ascent->sums.problem)
        trace_score(ascent, d), size += fabs(ascent->value);
    else
        trace_line(ascent, d, sides_on(ascent, d), ascent->line);
    uint32_t best = ascent->point[d];
    double enough = ascent->line[best] + 1e-11 * size;
    for (uint32_t cell = 0; cell < forest->dimensions.items[d].cells; cell++)
        if (ascent->line[cell] > enough)
            enough = ascent->line[best = cell];
    bool moves = best != ascent->point[d];
    move(ascent, d, best);
    return moves;
}

/* Where terms cancel, the rounding in the sums of ties can pass for a gain again and again. */
enum { MOST_SWEEPS_ON_TIES = 32 };

static void ascend_from_target(struct ascent *ascent)
{
    uint32_t count = (uint32_t)ascent->side_index->forest->dimensions.count;
    for (size_t d = 0; d < count; d++)
        move(ascent, d, ascent->target[d]);
    uint32_t d = random_below(&ascent->random, count);
    size_t lines = ascent->sums.problem ? (size_t)MOST_SWEEPS_ON_TIES * count : SIZE_MAX;
    for (uint32_t settled = 0; settled < count && lines-- > 0; d = (d + 1) % count)
        settled = search_line(ascent, d) ? 1 : settled + 1;
}

static void rebase(struct ascent *ascent)
{
    memcpy(ascent->base, ascent->point, ascent->side_index->forest->dimensions.count * sizeof *ascent->base);
    ascent->base_value = ascent->value;
    ascent->failures = 0;
}

void ascent_from(struct ascent *ascent, const uint32_t *point)
{
    memcpy(ascent->target, point, ascent->side_index->forest->dimensions.count * sizeof *point);
    ascend_from_target(ascent);
    rebase(ascent);
}

/*
 * Narrows the box to the best leaf that it meets, of each of `count` trees taken at random. Returns their
 * sum.
 */
static double enter_trees(struct ascent *ascent, struct random *random, uint32_t count)
{
    const struct side_index *side_index = ascent->side_index;
    double sum = 0;
    for (uint32_t i = 0; i < count; i++) {
        uint32_t leaf = side_index->tree_starts[random_below(random, side_index->forest->tree_count)];
        for (; !box_meets_leaf(&ascent->box, leaf); leaf++)
            ascent->work += 4;
        box_enter_leaf(&ascent->box, leaf);
        sum += side_index->forest->values.items[leaf];
        ascent->work += 8;
    }
    return sum;
}

/* Leaves the box as it is after that leaf and the sample. */
static double try_leaf(struct ascent *ascent, uint32_t leaf, struct random sample, uint32_t size)
{
    box_undo(&ascent->box, 0);
    box_enter_leaf(&ascent->box, leaf);
    return enter_trees(ascent, &sample, size);
}

/* Tries some good leaves against one sample of trees, and returns the winner. */
static uint32_t run_tournament(struct ascent *ascent, size_t entrants)
{
    const struct side_index *side_index = ascent->side_index;
    struct random sample = {random_next(&ascent->random)};
    uint32_t best = 0;
    double most = -INFINITY;
    for (size_t i = 0; i < entrants; i++) {
        const uint32_t *starts =
            side_index->tree_starts + random_below(&ascent->random, side_index->forest->tree_count);
        uint32_t leaf = starts[0] + random_below(&ascent->random, starts[1] - starts[0]) /
                                        (uint32_t)ascent->tuning->ascent_top_share;
        double sum = try_leaf(ascent, leaf, sample,
                              MIN((uint32_t)ascent->tuning->ascent_sample, side_index->forest->tree_count));
        if (sum > most)
            most = sum, best = leaf;
    }
    return best;
}

/*
 * In a deep tree each good leaf marks a cluster of good training rows, and no ascent leads from one to
 * another.
 */
static void restart(struct ascent *ascent)
{
    const struct forest *forest = ascent->side_index->forest;
    size_t entrants = MIN(1 + forest->values.count / forest->tree_count / ascent->tuning->ascent_top_share,
                          2UL * ascent->tuning->ascent_tournaments);
    struct random sample = {random_next(&ascent->random)};
    double most = -INFINITY;
    for (size_t tournament = 0; tournament < MIN(entrants, ascent->tuning->ascent_tournaments);
         tournament++) {
        double sum = try_leaf(ascent, run_tournament(ascent, entrants), sample, forest->tree_count);
        if (sum > most)
            box_pick_point(&ascent->box, ascent->target);
        most = fmax(most, sum);
    }
}

static void perturb(struct ascent *ascent)
{
    const struct forest *forest = ascent->side_index->forest;
    box_undo(&ascent->box, 0);
    enter_trees(ascent, &ascent->random, random_below(&ascent->random, 3));
    box_pick_point(&ascent->box, ascent->target);
    for (size_t d = 0; d < forest->dimensions.count; d++) {
        uint32_t cell = ascent->base[d];
        if (d < forest->ordered)
            ascent->target[d] = MIN(MAX(cell, ascent->target[d]), box_run(&ascent->box, d).last);
        else if (bit_is_set(ascent->box.words + forest->dimensions.items[d].first_word, cell))
            ascent->target[d] = cell;
    }
    for (uint32_t i = ascent->box.trail.count ? 0 : 3; i > 0; i--) {
        uint32_t d = random_below(&ascent->random, (uint32_t)forest->dimensions.count);
        ascent->target[d] = random_below(&ascent->random, forest->dimensions.items[d].cells);
    }
}

void ascent_again(struct ascent *ascent)
{
    const struct forest *forest = ascent->side_index->forest;
    bool afresh = ascent->failures >= MIN(ascent->starts / 8, 2 * forest->dimensions.count);
    ascent->starts += afresh;
    (afresh ? restart : perturb)(ascent);
    ascend_from_target(ascent);
    if (afresh || ascent->value > ascent->base_value + 1e-9 * fabs(ascent->base_value))
        rebase(ascent);
    else
        ascent->failures++;
}
