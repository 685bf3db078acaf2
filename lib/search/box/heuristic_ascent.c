#include "search/box/heuristic_ascent.h"

enum { LEDGES_PER_WORK = 3 };

void terrain_build(struct terrain *terrain, const struct forest *forest)
{
    *terrain = (struct terrain){forest, memory_zeroed(forest->dimensions.count, sizeof *terrain->ledges),
                                NEW(uint32_t, forest->tree_count + 1)};
    for (uint32_t leaf = 0; leaf < forest->values.count; leaf++) {
        terrain->tree_starts[forest->trees.items[leaf] + 1] = leaf + 1;
        EACH_INSET (inset, forest, leaf) {
            uint32_t d = inset->lane / 2, top = forest->dimensions.items[d].cells - 1;
            if (!terrain->ledges[d].count || LAST(terrain->ledges[d]).leaf != leaf)
                PUSH(terrain->ledges[d], (struct ledge){leaf, 0, top});
            if (inset->lane % 2)
                LAST(terrain->ledges[d]).last = top - inset->depth;
            else
                LAST(terrain->ledges[d]).first = inset->depth;
        }
        EACH_SUBSET (subset, forest, leaf)
            PUSH(terrain->ledges[subset->dimension], (struct ledge){leaf, subset->first_word});
    }
    for (size_t d = 0; d < forest->dimensions.count; d++)
        terrain->size += terrain->ledges[d].count;
}

void terrain_free(struct terrain *terrain)
{
    for (size_t d = 0; terrain->ledges && d < terrain->forest->dimensions.count; d++)
        free(terrain->ledges[d].items);
    free(terrain->ledges);
    free(terrain->tree_starts);
}

static bool ledge_misses(const struct forest *forest, size_t d, const struct ledge *ledge, uint32_t cell)
{
    return d < forest->ordered ? cell - ledge->first > ledge->last - ledge->first
                               : !bit_is_set(forest->words.items + ledge->first, cell);
}

void climber_init(struct climber *climber, const struct terrain *terrain, uint64_t seed)
{
    const struct forest *forest = terrain->forest;
    size_t count = forest->dimensions.count, most_cells = 0;
    *climber = (struct climber){terrain,
                                {seed},
                                .point = NEW(uint32_t, count),
                                .value = forest->sums.items[0].constant,
                                .misses = NEW(uint32_t, forest->values.count),
                                .base = NEW(uint32_t, count),
                                .target = NEW(uint32_t, count)};
    for (size_t d = 0; d < count; d++) {
        most_cells = MAX(most_cells, forest->dimensions.items[d].cells);
        EACH (ledge, terrain->ledges[d])
            climber->misses[ledge->leaf] += ledge_misses(forest, d, ledge, 0);
    }
    for (size_t leaf = 0; leaf < forest->values.count; leaf++)
        climber->value += climber->misses[leaf] ? 0 : forest->values.items[leaf];
    climber->line = NEW(double, most_cells + 1);
    box_init(&climber->box, forest);
}

void climber_free(struct climber *climber)
{
    free(climber->point);
    free(climber->misses);
    free(climber->base);
    free(climber->target);
    free(climber->line);
    box_free(&climber->box);
}

static void move(struct climber *climber, size_t d, uint32_t cell)
{
    const struct forest *forest = climber->terrain->forest;
    uint32_t from = climber->point[d];
    if (cell == from)
        return;
    EACH (ledge, climber->terrain->ledges[d]) {
        uint32_t before = climber->misses[ledge->leaf];
        uint32_t after = before + ledge_misses(forest, d, ledge, cell) - ledge_misses(forest, d, ledge, from);
        climber->misses[ledge->leaf] = after;
        if (!before != !after)
            climber->value += (after ? -1 : 1) * forest->values.items[ledge->leaf];
    }
    climber->point[d] = cell;
    climber->work += climber->terrain->ledges[d].count / LEDGES_PER_WORK;
}

/* Sets line[c] to the forest's value with dimension d moved to cell c, but for a constant. */
static void trace_line(struct climber *climber, size_t d)
{
    const struct forest *forest = climber->terrain->forest;
    uint32_t cells = forest->dimensions.items[d].cells;
    double *line = memset(climber->line, 0, (cells + 1) * sizeof *line);
    EACH (ledge, climber->terrain->ledges[d]) {
        if (climber->misses[ledge->leaf] != ledge_misses(forest, d, ledge, climber->point[d]))
            continue;
        double value = forest->values.items[ledge->leaf];
        if (d < forest->ordered)
            line[ledge->first] += value, line[ledge->last + 1] -= value;
        else
            for (uint32_t cell = 0; cell < cells; cell++)
                line[cell] += ledge_misses(forest, d, ledge, cell) ? 0 : value;
    }
    for (uint32_t cell = 1; d < forest->ordered && cell < cells; cell++)
        line[cell] += line[cell - 1];
    climber->work += (climber->terrain->ledges[d].count + cells) / LEDGES_PER_WORK + 1;
}

static bool search_line(struct climber *climber, size_t d)
{
    const struct forest *forest = climber->terrain->forest;
    trace_line(climber, d);
    uint32_t best = climber->point[d];
    double enough = climber->line[best] +
                    1e-11 * fmax(fabs(forest->sums.items[0].least), fabs(forest->sums.items[0].greatest));
    for (uint32_t cell = 0; cell < forest->dimensions.items[d].cells; cell++)
        if (climber->line[cell] > enough)
            enough = climber->line[best = cell];
    bool moves = best != climber->point[d];
    move(climber, d, best);
    return moves;
}

static void climb_from_target(struct climber *climber)
{
    uint32_t count = (uint32_t)climber->terrain->forest->dimensions.count;
    for (size_t d = 0; d < count; d++)
        move(climber, d, climber->target[d]);
    uint32_t d = random_below(&climber->random, count);
    for (uint32_t settled = 0; settled < count; d = (d + 1) % count)
        settled = search_line(climber, d) ? 1 : settled + 1;
}

static void rebase(struct climber *climber)
{
    memcpy(climber->base, climber->point, climber->terrain->forest->dimensions.count * sizeof *climber->base);
    climber->base_value = climber->value;
    climber->failures = 0;
}

void climb_from(struct climber *climber, const uint32_t *point)
{
    memcpy(climber->target, point, climber->terrain->forest->dimensions.count * sizeof *point);
    climb_from_target(climber);
    rebase(climber);
}

/* Narrows the box to the best leaf that it meets, of each of `count` trees taken at random. Returns their
 * sum. */
static double enter_trees(struct climber *climber, struct random *random, uint32_t count)
{
    const struct terrain *terrain = climber->terrain;
    double sum = 0;
    for (uint32_t i = 0; i < count; i++) {
        uint32_t leaf = terrain->tree_starts[random_below(random, terrain->forest->tree_count)];
        for (; !box_meets_leaf(&climber->box, leaf); leaf++)
            climber->work += 4;
        box_enter_leaf(&climber->box, leaf);
        sum += terrain->forest->values.items[leaf];
        climber->work += 8;
    }
    return sum;
}

/* A good leaf is in the best such part of its tree. A heat tries each against a jury of trees. */
enum { TOP_SHARE = 32, HEATS = 8, JURY = 16 };

/* Leaves the box as it is after that leaf and the jury. */
static double try_leaf(struct climber *climber, uint32_t leaf, struct random jury, uint32_t size)
{
    box_undo(&climber->box, 0);
    box_enter_leaf(&climber->box, leaf);
    return enter_trees(climber, &jury, size);
}

static uint32_t run_heat(struct climber *climber, size_t entrants)
{
    const struct terrain *terrain = climber->terrain;
    struct random jury = {random_next(&climber->random)};
    uint32_t best = 0;
    double most = -INFINITY;
    for (size_t i = 0; i < entrants; i++) {
        const uint32_t *starts =
            terrain->tree_starts + random_below(&climber->random, terrain->forest->tree_count);
        uint32_t leaf = starts[0] + random_below(&climber->random, starts[1] - starts[0]) / TOP_SHARE;
        double sum = try_leaf(climber, leaf, jury, MIN(JURY, terrain->forest->tree_count));
        if (sum > most)
            most = sum, best = leaf;
    }
    return best;
}

/* In a deep tree each good leaf marks a cluster of good training rows, and no climb leads from one to
 * another. */
static void aim_afresh(struct climber *climber)
{
    const struct forest *forest = climber->terrain->forest;
    size_t entrants = MIN(1 + forest->values.count / forest->tree_count / TOP_SHARE, 2UL * HEATS);
    struct random jury = {random_next(&climber->random)};
    double most = -INFINITY;
    for (size_t heat = 0; heat < MIN(entrants, HEATS); heat++) {
        double sum = try_leaf(climber, run_heat(climber, entrants), jury, forest->tree_count);
        if (sum > most)
            box_pick_point(&climber->box, climber->target);
        most = fmax(most, sum);
    }
}

static void aim_near_base(struct climber *climber)
{
    const struct forest *forest = climber->terrain->forest;
    box_undo(&climber->box, 0);
    enter_trees(climber, &climber->random, random_below(&climber->random, 3));
    box_pick_point(&climber->box, climber->target);
    for (size_t d = 0; d < forest->dimensions.count; d++) {
        uint32_t cell = climber->base[d];
        if (d < forest->ordered)
            climber->target[d] = MIN(MAX(cell, climber->target[d]), box_run(&climber->box, d).last);
        else if (bit_is_set(climber->box.words + forest->dimensions.items[d].first_word, cell))
            climber->target[d] = cell;
    }
    for (uint32_t i = climber->box.trail.count ? 0 : 3; i > 0; i--) {
        uint32_t d = random_below(&climber->random, (uint32_t)forest->dimensions.count);
        climber->target[d] = random_below(&climber->random, forest->dimensions.items[d].cells);
    }
}

void climb_again(struct climber *climber)
{
    const struct forest *forest = climber->terrain->forest;
    bool afresh = climber->failures >= MIN(climber->starts / 8, 2 * forest->dimensions.count);
    climber->starts += afresh;
    (afresh ? aim_afresh : aim_near_base)(climber);
    climb_from_target(climber);
    if (afresh || climber->value > climber->base_value + 1e-9 * fabs(climber->base_value))
        rebase(climber);
    else
        climber->failures++;
}
