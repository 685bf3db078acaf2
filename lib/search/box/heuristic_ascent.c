#include "search/box/heuristic_ascent.h"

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
    box_free(&ascent->box);
}

static void move(struct ascent *ascent, size_t d, uint32_t cell)
{
    const struct forest *forest = ascent->side_index->forest;
    uint32_t from = ascent->point[d];
    if (cell == from)
        return;
    EACH (side, ascent->side_index->sides[d]) {
        uint32_t before = ascent->misses[side->leaf];
        uint32_t after = before + side_misses(forest, d, side, cell) - side_misses(forest, d, side, from);
        ascent->misses[side->leaf] = after;
        if (!before != !after)
            ascent->value += (after ? -1 : 1) * forest->values.items[side->leaf];
    }
    ascent->point[d] = cell;
    ascent->work += ascent->side_index->sides[d].count / SIDES_PER_WORK;
}

/* Sets line[c] to the forest's value with dimension d moved to cell c, but for a constant. */
static void trace_line(struct ascent *ascent, size_t d)
{
    const struct forest *forest = ascent->side_index->forest;
    uint32_t cells = forest->dimensions.items[d].cells;
    double *line = memset(ascent->line, 0, (cells + 1) * sizeof *line);
    EACH (side, ascent->side_index->sides[d]) {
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
    ascent->work += (ascent->side_index->sides[d].count + cells) / SIDES_PER_WORK + 1;
}

static bool search_line(struct ascent *ascent, size_t d)
{
    const struct forest *forest = ascent->side_index->forest;
    trace_line(ascent, d);
    uint32_t best = ascent->point[d];
    double enough = ascent->line[best] +
                    1e-11 * fmax(fabs(forest->sums.items[0].least), fabs(forest->sums.items[0].greatest));
    for (uint32_t cell = 0; cell < forest->dimensions.items[d].cells; cell++)
        if (ascent->line[cell] > enough)
            enough = ascent->line[best = cell];
    bool moves = best != ascent->point[d];
    move(ascent, d, best);
    return moves;
}

static void ascend_from_target(struct ascent *ascent)
{
    uint32_t count = (uint32_t)ascent->side_index->forest->dimensions.count;
    for (size_t d = 0; d < count; d++)
        move(ascent, d, ascent->target[d]);
    uint32_t d = random_below(&ascent->random, count);
    for (uint32_t settled = 0; settled < count; d = (d + 1) % count)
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
