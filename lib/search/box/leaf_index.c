#include "search/box/leaf_index.h"

void strands_init(struct strands *strands, const struct classing *classing, const struct box *box)
{
    *strands = (struct strands){classing, box, .axes = NEW(struct strand_axis, box->forest->ordered)};
}

void strands_free(struct strands *strands)
{
    for (size_t d = 0; d < strands->box->forest->ordered; d++) {
        free(strands->axes[d].sides.items);
        free(strands->axes[d].strands.items);
    }
    free(strands->axes);
    free(strands->trees.items);
}

static void add_strand(struct strand_axis *axis, const uint32_t *starts, uint32_t tree, uint32_t first_class)
{
    while (starts[first_class + 1] <= axis->run.first)
        first_class++;
    uint32_t count = 1;
    while (starts[first_class + count] <= axis->run.last)
        count++;
    PUSH(axis->strands, (struct strand){tree, first_class, count});
}

static void add_leaf(struct strands *strands, uint32_t place, uint32_t leaf)
{
    const struct classing *classing = strands->classing;
    uint32_t tree = (uint32_t)strands->trees.count - 1;
    const struct classed_side *side = classing->sides.items + classing->first_sides[leaf];
    for (; side < classing->sides.items + classing->first_sides[leaf + 1]; side++) {
        struct strand_axis *axis = &strands->axes[side->dimension];
        if (side->first_cell <= axis->run.first && side->last_cell >= axis->run.last)
            continue;
        if (!axis->strands.count || LAST(axis->strands).tree != tree)
            add_strand(axis, classing->starts.items, tree, side->first_class);
        struct strand *strand = &LAST(axis->strands);
        uint32_t skipped = strand->first_class - side->first_class;
        PUSH(axis->sides, (struct strand_side){place, (uint16_t)(MAX(side->first, skipped) - skipped),
                                               (uint16_t)MIN(side->last - skipped, strand->class_count - 1)});
        strand->end = (uint32_t)axis->sides.count;
    }
}

void strands_load(struct strands *strands, const uint32_t *leaves, size_t count)
{
    const struct forest *forest = strands->box->forest;
    for (size_t d = 0; d < forest->ordered; d++) {
        strands->axes[d].sides.count = strands->axes[d].strands.count = 0;
        strands->axes[d].run = box_run(strands->box, d);
    }
    strands->trees.count = 0;
    for (uint32_t i = 0; i < count; i++) {
        if (!i || forest->trees.items[leaves[i]] != forest->trees.items[leaves[i - 1]])
            PUSH(strands->trees, (struct strand_tree){i, i, i});
        LAST(strands->trees).end++;
        add_leaf(strands, i, leaves[i]);
    }
}
