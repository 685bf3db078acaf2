#include "search/box/cell_classes.h"

static void add_sides(struct classing *classing, const struct forest *forest, uint32_t leaf)
{
    EACH_INSET (inset, forest, leaf) {
        uint32_t d = inset->lane / 2, top = forest->dimensions.items[d].cells - 1;
        if (classing->sides.count == classing->first_sides[leaf] || LAST(classing->sides).dimension != d)
            PUSH(classing->sides, (struct classed_side){d, NONE, 0, (uint16_t)top});
        if (inset->lane % 2)
            LAST(classing->sides).last_cell = (uint16_t)(top - inset->depth);
        else
            LAST(classing->sides).first_cell = (uint16_t)inset->depth;
    }
    classing->first_sides[leaf + 1] = (uint32_t)classing->sides.count;
}

/* `cuts` and `firsts` are scratch, by dimension; the lists are empty between calls. */
static void class_tree(struct classing *classing, const struct forest *forest, size_t first_side,
                       index_list *cuts, uint32_t *firsts)
{
    struct classed_side *start = classing->sides.items + first_side,
                        *end = classing->sides.items + classing->sides.count;
    for (const struct classed_side *side = start; side < end; side++) {
        PUSH(cuts[side->dimension], side->first_cell);
        PUSH(cuts[side->dimension], side->last_cell + 1U);
    }
    for (struct classed_side *side = start; side < end; side++) {
        index_list *own = &cuts[side->dimension];
        if (own->count) {
            PUSH(*own, 0);
            PUSH(*own, forest->dimensions.items[side->dimension].cells);
            indices_sort(own);
            firsts[side->dimension] = (uint32_t)classing->starts.count;
            EACH (cut, *own)
                PUSH(classing->starts, *cut);
            own->count = 0;
        }
        const uint32_t *starts = classing->starts.items + (side->first_class = firsts[side->dimension]);
        while (starts[side->first] < side->first_cell)
            side->first++;
        for (side->last = side->first; starts[side->last + 1] <= side->last_cell;)
            side->last++;
    }
}

bool classing_build(struct classing *classing, const struct forest *forest)
{
    size_t leaves = forest->sums.items[0].leaf_count;
    *classing = (struct classing){.first_sides = NEW(uint32_t, leaves + 1)};
    for (size_t d = 0; d < forest->ordered; d++)
        if (forest->dimensions.items[d].cells > UINT16_MAX)
            return false;
    RESERVE(classing->sides, forest->insets.count);
    index_list *cuts = NEW(index_list, forest->ordered);
    uint32_t *firsts = NEW(uint32_t, forest->ordered);
    for (uint32_t leaf = 0, first = 0; leaf < leaves; leaf++) {
        add_sides(classing, forest, leaf);
        if (leaf + 1 == leaves || forest->trees.items[leaf + 1] != forest->trees.items[leaf]) {
            class_tree(classing, forest, classing->first_sides[first], cuts, firsts);
            first = leaf + 1;
        }
    }
    for (size_t d = 0; d < forest->ordered; d++)
        free(cuts[d].items);
    free(cuts);
    free(firsts);
    return true;
}

void classing_free(struct classing *classing)
{
    free(classing->starts.items);
    free(classing->sides.items);
    free(classing->first_sides);
}
