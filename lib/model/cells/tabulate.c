/*
 * The faces that have the same side on the first variable are summed over the others once, and that smaller
 * table is added to each of the side's slices. With binary variables the work is a few passes over the table,
 * however many faces there are.
 */
#include "model/cells/tabulate.h"

struct item {
    const struct face *face;
    double value;
    uint32_t sides_left;
    uint32_t number;
    struct cells cells; /* on the current variable; no runs for all */
};

struct tabulation {
    const uint32_t *sizes;
    const struct faces *faces;
};

size_t tabulate_size(struct indices variables, const uint32_t *sizes)
{
    size_t size = 1;
    EACH (variable, variables)
        size *= sizes[*variable];
    return size;
}

static int compare_items(const void *a, const void *b)
{
    const struct item *x = a, *y = b;
    int order = cells_compare(x->cells, y->cells);
    return order ? order : COMPARE(x->number, y->number);
}

static void sort_by_side(const struct faces *faces, uint32_t variable, struct item *items, size_t count)
{
    for (struct item *item = items; item < items + count; item++) {
        item->cells = (struct cells){0};
        EACH_SIDE (side, faces, item->face)
            if (side->variable == variable)
                item->cells = side_cells(faces, side), item->sides_left--;
    }
    qsort(items, count, sizeof *items, compare_items);
}

static void add_to_slices(double *table, struct cells cells, const double *slice, size_t size)
{
    EACH_CELL (cell, cells)
        for (size_t i = 0; i < size; i++)
            table[cell * size + i] += slice[i];
}

static bool add_if_constant(double *table, size_t size, const struct item *items, size_t count)
{
    double sum = 0;
    for (size_t i = 0; i < count; i++) {
        if (items[i].sides_left)
            return false;
        sum += items[i].value;
    }
    for (size_t i = 0; i < size; i++)
        table[i] += sum;
    return true;
}

static void fill(const struct tabulation *work, double *table, size_t size, const uint32_t *variable,
                 struct item *items, size_t count, double *scratch)
{
    if (add_if_constant(table, size, items, count))
        return;
    struct run whole = {0, work->sizes[*variable] - 1};
    size /= work->sizes[*variable];
    sort_by_side(work->faces, *variable, items, count);
    for (size_t first = 0, end = 0; first < count; first = end) {
        while (end < count && !cells_compare(items[end].cells, items[first].cells))
            end++;
        struct cells cells = items[first].cells.count ? items[first].cells : (struct cells){&whole, 1};
        if (cells_size(cells) == 1) {
            fill(work, table + cells.runs->first * size, size, variable + 1, items + first, end - first,
                 scratch);
            continue;
        }
        memset(scratch, 0, size * sizeof *scratch);
        fill(work, scratch, size, variable + 1, items + first, end - first, scratch + size);
        add_to_slices(table, cells, scratch, size);
    }
}

void tabulate(double *table, struct indices variables, const uint32_t *sizes, const struct faces *faces,
              const entry_list *terms)
{
    size_t size = tabulate_size(variables, sizes);
    struct item *items = NEW(struct item, terms->count);
    double *scratch = memory_resize(NULL, size, sizeof *scratch);
    for (uint32_t i = 0; i < terms->count; i++) {
        const struct face *face = &faces->list.items[terms->items[i].index];
        items[i] = (struct item){face, terms->items[i].value, face->side_count, i};
    }
    fill(&(struct tabulation){sizes, faces}, table, size, variables.items, items, terms->count, scratch);
    free(scratch);
    free(items);
}
