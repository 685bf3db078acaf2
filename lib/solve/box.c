#include "solve/box.h"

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

void box_undo(struct box *box, size_t count)
{
    for (; box->trail.count > count; box->trail.count--)
        box->words[LAST(box->trail).word] = LAST(box->trail).before;
}

void box_take_side(struct box *box, struct split split, int side)
{
    if (!split.set) {
        struct run run = box_run(box, split.dimension);
        box_set_run(box, split.dimension,
                    side ? (struct run){split.cut + 1, run.last} : (struct run){run.first, split.cut});
        return;
    }
    const struct dimension *dimension = &box->forest->dimensions.items[split.dimension];
    for (uint32_t i = 0, word = dimension->first_word; i < dimension->word_count; i++, word++)
        box_set_word(box, word, box->words[word] & (side ? ~split.set[i] : split.set[i]));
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
        box_take_side(box, subset_split(box->forest, subset), 0);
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
    const struct forest *forest = box->forest;
    for (size_t d = 0; d < forest->dimensions.count; d++) {
        const uint32_t *words = box->words + forest->dimensions.items[d].first_word;
        point[d] = d < forest->ordered ? words[0] : 0;
        while (d >= forest->ordered && !bit_is_set(words, point[d]))
            point[d]++;
    }
}
