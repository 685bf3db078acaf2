#include "search/packed/leaf_index.h"

void leaf_index_init(struct leaf_index *index, const struct cell_classes *classes, const struct box *box)
{
    *index = (struct leaf_index){classes, box, .axes = NEW(struct index_axis, box->forest->ordered)};
}

void leaf_index_free(struct leaf_index *index)
{
    for (size_t d = 0; d < index->box->forest->ordered; d++) {
        free(index->axes[d].sides.items);
        free(index->axes[d].projections.items);
    }
    free(index->axes);
    free(index->trees.items);
}

static void add_projection(struct index_axis *axis, const uint32_t *starts, uint32_t tree,
                           uint32_t first_class)
{
    while (starts[first_class + 1] <= axis->run.first)
        first_class++;
    uint32_t count = 1;
    while (starts[first_class + count] <= axis->run.last)
        count++;
    PUSH(axis->projections, (struct projection){tree, first_class, count});
}

static void add_leaf(struct leaf_index *index, uint32_t place, uint32_t leaf)
{
    const struct cell_classes *classes = index->classes;
    uint32_t tree = (uint32_t)index->trees.count - 1;
    const struct classed_side *side = classes->sides.items + classes->first_sides[leaf];
    for (; side < classes->sides.items + classes->first_sides[leaf + 1]; side++) {
        struct index_axis *axis = &index->axes[side->dimension];
        if (side->first_cell <= axis->run.first && side->last_cell >= axis->run.last)
            continue;
        if (!axis->projections.count || LAST(axis->projections).tree != tree)
            add_projection(axis, classes->starts.items, tree, side->first_class);
        struct projection *projection = &LAST(axis->projections);
        uint32_t skipped = projection->first_class - side->first_class;
        PUSH(axis->sides,
             (struct projected_side){place, (uint16_t)(MAX(side->first, skipped) - skipped),
                                     (uint16_t)MIN(side->last - skipped, projection->class_count - 1)});
        projection->end = (uint32_t)axis->sides.count;
    }
}

void leaf_index_load(struct leaf_index *index, const uint32_t *leaves, size_t count)
{
    const struct forest *forest = index->box->forest;
    for (size_t d = 0; d < forest->ordered; d++) {
        index->axes[d].sides.count = index->axes[d].projections.count = 0;
        index->axes[d].run = box_run(index->box, d);
    }
    index->trees.count = 0;
    for (uint32_t i = 0; i < count; i++) {
        if (!i || forest->trees.items[leaves[i]] != forest->trees.items[leaves[i - 1]])
            PUSH(index->trees, (struct indexed_tree){i, i, i});
        LAST(index->trees).end++;
        add_leaf(index, i, leaves[i]);
    }
}
