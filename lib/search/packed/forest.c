#include "search/packed/forest.h"

#include "model/cells/faces.h"
#include "model/linear/block_usage.h"

enum shape { SHAPE_UNTESTED, SHAPE_ORDERED, SHAPE_RAGGED };

struct packer {
    struct forest *forest;
    const struct grid *grid;
    entry_list order; /* of a tree's faces */
};

/* By form: the blocks of its sum. */
static struct lists list_blocks(const struct model *model, const struct signed_form *forms, size_t count)
{
    struct lists by_output = model_blocks_by_output(model), needed = {0};
    index_list blocks = {0};
    for (size_t i = 0; i < count; i++) {
        form_list_blocks(forms[i].form, &by_output, &blocks);
        for (uint32_t b = 0; i == 0 && b < model->blocks.count; b++)
            if (block_sets_variable(&model->blocks.items[b]))
                PUSH(blocks, b);
        indices_sort(&blocks);
        lists_add(&needed, INDICES_OF(blocks));
    }
    free(blocks.items);
    lists_free(&by_output);
    return needed;
}

/* Whether a condition and its negation both take a run of cells. */
static bool is_threshold(const struct grid *grid, const struct block *block,
                         const struct condition *condition, run_list *runs)
{
    const struct axis *axis = &grid->axes[condition->variable];
    const struct span *span = block->spans.items + condition->first_span;
    if (axis->cells <= 2)
        return true;
    if (grid->model->variables.items[condition->variable].kind == VARIABLE_CATEGORY)
        return false;
    if (axis->missing_cell == NONE && condition->span_count == 1 && (isinf(span->low) || isinf(span->high)))
        return true;
    runs->count = 0;
    size_t count = grid_cells(grid, block, condition, runs);
    if (count != 1)
        return count == 0;
    return block->kind == BLOCK_PARTITION || runs->items[0].first == 0 ||
           runs->items[0].last + 1 == axis->cells;
}

static void find_shapes(const struct grid *grid, const struct block *block, enum shape *shapes)
{
    run_list runs = {0};
    EACH_CONDITION (condition, block)
        if (shapes[condition->variable] != SHAPE_RAGGED)
            shapes[condition->variable] =
                is_threshold(grid, block, condition, &runs) ? SHAPE_ORDERED : SHAPE_RAGGED;
    EACH (target, block->targets)
        if (target->kind == SYMBOL_VARIABLE)
            shapes[target->index] = grid->axes[target->index].cells <= 2 ? SHAPE_ORDERED : SHAPE_RAGGED;
    free(runs.items);
}

static void add_dimensions(struct packer *packer, const enum shape *shapes, enum shape shape)
{
    struct forest *forest = packer->forest;
    for (uint32_t v = 0; v < packer->grid->count; v++) {
        uint32_t cells = packer->grid->axes[v].cells;
        if (shapes[v] != shape || cells < 2)
            continue;
        uint32_t words = shape == SHAPE_ORDERED ? 2 : (cells + WORD_BITS - 1) / WORD_BITS;
        forest->dimension_of[v] = (uint32_t)forest->dimensions.count;
        PUSH(forest->dimensions, (struct dimension){v, cells, (uint32_t)forest->box_size, words});
        forest->box_size += words;
    }
}

static void pack_side(struct forest *forest, uint32_t d, struct cells cells)
{
    const struct dimension *dimension = &forest->dimensions.items[d];
    if (d < forest->ordered) {
        if (cells.runs[0].first > 0)
            PUSH(forest->insets, (struct inset){2 * d, cells.runs[0].first});
        if (cells.runs[0].last + 1 < dimension->cells)
            PUSH(forest->insets, (struct inset){2 * d + 1, dimension->cells - 1 - cells.runs[0].last});
        return;
    }
    size_t start = forest->words.count;
    PUSH(forest->subsets, (struct subset){d, (uint32_t)start});
    for (uint32_t i = 0; i < dimension->word_count; i++)
        PUSH(forest->words, 0);
    EACH_CELL (cell, cells)
        forest->words.items[start + cell / WORD_BITS] |= 1U << cell % WORD_BITS;
}

static int compare_best_first(const void *a, const void *b)
{
    const struct entry *x = a, *y = b;
    return x->value != y->value ? COMPARE(y->value, x->value) : COMPARE(x->index, y->index);
}

static void pack_tree(struct packer *packer, const struct faces *faces, const struct block *block,
                      const struct form *form, double sign)
{
    struct forest *forest = packer->forest;
    packer->order.count = 0;
    for (uint32_t f = 0; f < faces->list.count; f++)
        PUSH(packer->order,
             (struct entry){f, sign * form_face_value(form, block, faces->list.items[f].source)});
    SORT(packer->order, compare_best_first);
    EACH (entry, packer->order) {
        EACH_SIDE (side, faces, &faces->list.items[entry->index])
            pack_side(forest, forest->dimension_of[side->variable], side_cells(faces, side));
        PUSH(forest->values, entry->value);
        PUSH(forest->trees, forest->tree_count);
        PUSH(forest->sides,
             (struct leaf_sides){(uint32_t)forest->insets.count, (uint32_t)forest->subsets.count});
    }
    LAST(forest->sums).greatest += packer->order.items[0].value;
    LAST(forest->sums).least += LAST(packer->order).value;
    LAST(forest->sums).leaf_count += packer->order.count;
    LAST(forest->sums).tree_count++;
    forest->tree_count++;
}

static void pack_blocks(struct packer *packer, struct indices blocks, const struct form *form, double sign)
{
    struct faces faces = {0}, around = {0};
    struct forest *forest = packer->forest;
    double constant = sign * form->constant;
    PUSH(forest->sums, (struct sum){forest->values.count, 0, 0, constant, constant, constant});
    EACH (b, blocks) {
        const struct block *block = &packer->grid->model->blocks.items[*b];
        faces_list(&faces, packer->grid, block, NULL);
        faces_bind_derived(&faces, packer->grid, block);
        forest->covering = forest->covering && !block_sets_variable(block);
        if (block->kind != BLOCK_FACES)
            pack_tree(packer, &faces, block, form, sign);
        for (size_t f = 0; block->kind == BLOCK_FACES && f < faces.list.count; f++) {
            faces_around(&around, packer->grid, &faces, f);
            pack_tree(packer, &around, block, form, sign);
        }
    }
    faces_free(&faces);
    faces_free(&around);
}

uint32_t forest_add_empty_sum(struct forest *forest)
{
    PUSH(forest->sums, (struct sum){0});
    return (uint32_t)forest->sums.count - 1;
}

void forest_build(struct forest *forest, const struct grid *grid, const struct signed_form *forms,
                  size_t count)
{
    *forest = (struct forest){.dimension_of = NEW(uint32_t, grid->count), .covering = true};
    for (size_t v = 0; v < grid->count; v++)
        forest->dimension_of[v] = NONE;
    struct packer packer = {forest, grid};
    enum shape *shapes = NEW(enum shape, grid->count);
    struct lists blocks = list_blocks(grid->model, forms, count);
    EACH (b, blocks.members)
        find_shapes(grid, &grid->model->blocks.items[*b], shapes);
    add_dimensions(&packer, shapes, SHAPE_ORDERED);
    forest->ordered = (uint32_t)forest->dimensions.count;
    add_dimensions(&packer, shapes, SHAPE_RAGGED);

    RESERVE(forest->insets, 1);
    RESERVE(forest->subsets, 1);
    PUSH(forest->sides, (struct leaf_sides){0, 0});
    for (size_t i = 0; i < count; i++)
        pack_blocks(&packer, lists_at(&blocks, i), forms[i].form, forms[i].sign);
    lists_free(&blocks);
    free(shapes);
    free(packer.order.items);
}

void forest_free(struct forest *forest)
{
    free(forest->dimensions.items);
    free(forest->dimension_of);
    free(forest->sums.items);
    free(forest->values.items);
    free(forest->trees.items);
    free(forest->sides.items);
    free(forest->insets.items);
    free(forest->subsets.items);
    free(forest->words.items);
}

static bool leaf_holds(const struct forest *forest, size_t leaf, const uint32_t *point)
{
    EACH_INSET (inset, forest, leaf) {
        uint32_t cell = point[inset->lane / 2], cells = forest->dimensions.items[inset->lane / 2].cells;
        if ((inset->lane % 2 ? cells - 1 - cell : cell) < inset->depth)
            return false;
    }
    EACH_SUBSET (subset, forest, leaf)
        if (!bit_is_set(subset_words(forest, subset), point[subset->dimension]))
            return false;
    return true;
}

double forest_value(const struct forest *forest, const uint32_t *point, double *size)
{
    double value = forest->sums.items[0].constant;
    uint32_t found = NONE;
    *size = fabs(value);
    for (size_t i = 0; i < forest->sums.items[0].leaf_count; i++) {
        if (forest->trees.items[i] != found && leaf_holds(forest, i, point)) {
            found = forest->trees.items[i];
            value += forest->values.items[i];
            *size += fabs(forest->values.items[i]);
        }
    }
    return value;
}
