#include "search/packed/box.h"

void box_init(struct box *box, const struct forest *forest)
{
    *box = (struct box){forest, NEW(uint32_t, forest->box_size)};
    for (size_t d = forest->ordered; d < forest->dimensions.count; d++) {
        const struct dimension *dimension = &forest->dimensions.items[d];
        for (uint32_t cell = 0; cell < dimension->cells; cell++)
            box->words[dimension->first_word + cell / WORD_BITS] |= 1U << cell % WORD_BITS;
    }
}

void box_free(struct box *box)
{
    free(box->words);
    free(box->trail.items);
}

void box_assign(struct box *box, const uint32_t *words)
{
    memcpy(box->words, words, box->forest->box_size * sizeof *words);
    box->trail.count = 0;
}

uint32_t *box_copy_words(const struct box *box)
{
    return memory_copy(box->words, box->forest->box_size, sizeof *box->words);
}

void box_undo(struct box *box, size_t count)
{
    for (; box->trail.count > count; box->trail.count--)
        box->words[LAST(box->trail).word] = LAST(box->trail).before;
}

struct run box_hull(const struct box *box, size_t dimension)
{
    if (dimension < box->forest->ordered)
        return box_run(box, dimension);
    struct run run = {0, box->forest->dimensions.items[dimension].cells - 1};
    while (!box_has(box, dimension, run.first))
        run.first++;
    while (!box_has(box, dimension, run.last))
        run.last--;
    return run;
}

bool box_keep_run(struct box *box, uint32_t dimension, struct run run)
{
    if (dimension < box->forest->ordered) {
        struct run now = box_run(box, dimension);
        run = (struct run){MAX(run.first, now.first), MIN(run.last, now.last)};
        box_set_run(box, dimension, run);
        return run.first <= run.last;
    }
    const struct dimension *set = &box->forest->dimensions.items[dimension];
    uint32_t left = 0;
    for (uint32_t i = 0, low = 0; i < set->word_count; i++, low += WORD_BITS) {
        uint32_t mask = run.first >= low + WORD_BITS || run.last < low ? 0 : UINT32_MAX;
        mask &= mask && run.first > low ? UINT32_MAX << (run.first - low) : mask;
        mask &= mask && run.last < low + WORD_BITS ? UINT32_MAX >> (low + WORD_BITS - 1 - run.last) : mask;
        box_set_word(box, set->first_word + i, box->words[set->first_word + i] & mask);
        left |= box->words[set->first_word + i];
    }
    return left;
}

double box_least(const struct box *box, size_t dimension, const double *by_cell)
{
    double least = INFINITY;
    EACH_BOX_CELL (cell, box, dimension)
        least = MIN(least, by_cell[cell]);
    return least;
}

void box_enter_child(struct box *box, struct split split, int child)
{
    if (!split.set) {
        box_keep_run(box, split.dimension,
                     child ? (struct run){split.cut + 1, NONE} : (struct run){0, split.cut});
        return;
    }
    const struct dimension *dimension = &box->forest->dimensions.items[split.dimension];
    for (uint32_t i = 0, word = dimension->first_word; i < dimension->word_count; i++, word++)
        box_set_word(box, word, box->words[word] & (child ? ~split.set[i] : split.set[i]));
}

bool box_meets_subset(const struct box *box, const struct subset *subset, int side)
{
    const struct dimension *dimension = &box->forest->dimensions.items[subset->dimension];
    const uint32_t *set = subset_words(box->forest, subset);
    for (uint32_t i = 0; i < dimension->word_count; i++)
        if (box->words[dimension->first_word + i] & (side ? ~set[i] : set[i]))
            return true;
    return false;
}

static bool has_cell(const struct box *box, size_t d)
{
    const struct dimension *dimension = &box->forest->dimensions.items[d];
    if (d < box->forest->ordered)
        return (size_t)box->words[2 * d] + box->words[2 * d + 1] < dimension->cells;
    uint32_t bits = 0;
    for (uint32_t i = 0; i < dimension->word_count; i++)
        bits |= box->words[dimension->first_word + i];
    return bits;
}

bool box_is_empty(const struct box *box)
{
    for (size_t d = 0; d < box->forest->dimensions.count; d++)
        if (!has_cell(box, d))
            return true;
    return false;
}

bool box_is_divided(const struct box *box, struct split split)
{
    bool inhabited[2] = {false, false};
    EACH_BOX_CELL (cell, box, split.dimension)
        inhabited[split_child(split, cell)] = true;
    return inhabited[0] && inhabited[1];
}

bool box_meets_leaf(const struct box *box, uint32_t leaf)
{
    EACH_INSET (inset, box->forest, leaf)
        if (inset->depth > box_reach(box, inset->lane))
            return false;
    EACH_SUBSET (subset, box->forest, leaf)
        if (!box_meets_subset(box, subset, 0))
            return false;
    return true;
}

static struct split subset_split(const struct forest *forest, const struct subset *subset)
{
    return (struct split){subset->dimension, 0, subset_words(forest, subset)};
}

void box_enter_leaf(struct box *box, uint32_t leaf)
{
    EACH_INSET (inset, box->forest, leaf)
        box_set_word(box, inset->lane, MAX(box->words[inset->lane], inset->depth));
    EACH_SUBSET (subset, box->forest, leaf)
        box_enter_child(box, subset_split(box->forest, subset), 0);
}

struct split box_split_at_leaf(const struct box *box, uint32_t leaf)
{
    EACH_INSET (inset, box->forest, leaf) {
        uint32_t d = inset->lane / 2, cells = box->forest->dimensions.items[d].cells;
        if (inset->depth > box->words[inset->lane])
            return (struct split){d, inset->lane % 2 ? cells - 1 - inset->depth : inset->depth - 1};
    }
    const struct subset *subset = box->forest->subsets.items + box->forest->sides.items[leaf].subsets;
    while (!box_meets_subset(box, subset, 1))
        subset++;
    return subset_split(box->forest, subset);
}

void box_pick_point(const struct box *box, uint32_t *point)
{
    for (size_t d = 0; d < box->forest->dimensions.count; d++)
        point[d] = box_hull(box, d).first;
}
