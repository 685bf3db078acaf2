#include "search/packed/cell_classes.h"

static void add_sides(struct cell_classes *classes, const struct forest *forest, uint32_t leaf)
{
    EACH_INSET (inset, forest, leaf) {
        uint32_t d = inset->lane / 2, top = forest->dimensions.items[d].cells - 1;
        if (classes->sides.count == classes->first_sides[leaf] || LAST(classes->sides).dimension != d)
            PUSH(classes->sides, (struct classed_side){d, NONE, 0, (uint16_t)top});
        if (inset->lane % 2)
            LAST(classes->sides).last_cell = (uint16_t)(top - inset->depth);
        else
            LAST(classes->sides).first_cell = (uint16_t)inset->depth;
    }
    classes->first_sides[leaf + 1] = (uint32_t)classes->sides.count;
}

/* `cuts` and `firsts` are scratch, by dimension; the lists are empty between calls. */
static void class_tree(struct cell_classes *classes, const struct forest *forest, size_t first_side,
                       index_list *cuts, uint32_t *firsts)
{
    struct classed_side *start = classes->sides.items + first_side,
                        *end = classes->sides.items + classes->sides.count;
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
            firsts[side->dimension] = (uint32_t)classes->starts.count;
            EACH (cut, *own)
                PUSH(classes->starts, *cut);
            own->count = 0;
        }
        const uint32_t *starts = classes->starts.items + (side->first_class = firsts[side->dimension]);
        while (starts[side->first] < side->first_cell)
            side->first++;
        for (side->last = side->first; starts[side->last + 1] <= side->last_cell;)
            side->last++;
    }
}

static bool class_leaves(struct cell_classes *classes, const struct forest *forest, size_t leaves)
{
    *classes = (struct cell_classes){.first_sides = NEW(uint32_t, leaves + 1)};
    for (size_t d = 0; d < forest->ordered; d++)
        if (forest->dimensions.items[d].cells > UINT16_MAX)
            return false;
    RESERVE(classes->sides, forest->insets.count);
    index_list *cuts = NEW(index_list, forest->ordered);
    uint32_t *firsts = NEW(uint32_t, forest->ordered);
    for (uint32_t leaf = 0, first = 0; leaf < leaves; leaf++) {
        add_sides(classes, forest, leaf);
        if (leaf + 1 == leaves || forest->trees.items[leaf + 1] != forest->trees.items[leaf]) {
            class_tree(classes, forest, classes->first_sides[first], cuts, firsts);
            first = leaf + 1;
        }
    }
    for (size_t d = 0; d < forest->ordered; d++)
        free(cuts[d].items);
    free(cuts);
    free(firsts);
    return true;
}

bool cell_classes_build(struct cell_classes *classes, const struct forest *forest)
{
    return class_leaves(classes, forest, forest->sums.items[0].leaf_count);
}

bool cell_classes_build_all(struct cell_classes *classes, const struct forest *forest)
{
    return class_leaves(classes, forest, forest->values.count);
}

void cell_classes_free(struct cell_classes *classes)
{
    free(classes->starts.items);
    free(classes->sides.items);
    free(classes->first_sides);
}
