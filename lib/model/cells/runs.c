#include "model/cells/runs.h"

void runs_add(run_list *list, size_t start, struct run run)
{
    if (list->count > start && run.first <= LAST(*list).last + 1)
        LAST(*list).last = MAX(LAST(*list).last, run.last);
    else
        PUSH(*list, run);
}

static int compare_runs(const void *a, const void *b)
{
    return COMPARE(((const struct run *)a)->first, ((const struct run *)b)->first);
}

void runs_unite(run_list *list)
{
    SORT(*list, compare_runs);
    size_t count = list->count;
    list->count = 0;
    for (size_t i = 0; i < count; i++)
        runs_add(list, 0, list->items[i]);
}

size_t runs_copy(run_list *list, struct cells a)
{
    for (size_t i = 0; i < a.count; i++)
        PUSH(*list, a.runs[i]);
    return a.count;
}

size_t runs_intersect(run_list *list, struct cells a, struct cells b)
{
    size_t start = list->count;
    for (size_t i = 0, j = 0; i < a.count && j < b.count;) {
        struct run common = {MAX(a.runs[i].first, b.runs[j].first), MIN(a.runs[i].last, b.runs[j].last)};
        if (common.first <= common.last)
            PUSH(*list, common);
        if (a.runs[i].last < b.runs[j].last)
            i++;
        else
            j++;
    }
    return list->count - start;
}

size_t runs_subtract(run_list *list, struct cells a, struct cells b)
{
    size_t start = list->count;
    for (size_t i = 0, j = 0; i < a.count; i++) {
        struct run rest = a.runs[i];
        while (j < b.count && b.runs[j].last < rest.first)
            j++;
        for (size_t k = j; k < b.count && b.runs[k].first <= rest.last; k++) {
            if (b.runs[k].first > rest.first)
                PUSH(*list, (struct run){rest.first, b.runs[k].first - 1});
            rest.first = b.runs[k].last + 1;
        }
        if (rest.first <= rest.last)
            PUSH(*list, rest);
    }
    return list->count - start;
}

bool cells_contain(struct cells a, uint32_t cell)
{
    for (size_t i = 0; i < a.count; i++)
        if (cell <= a.runs[i].last)
            return cell >= a.runs[i].first;
    return false;
}

size_t cells_size(struct cells a)
{
    size_t size = 0;
    for (size_t i = 0; i < a.count; i++)
        size += a.runs[i].last - a.runs[i].first + 1;
    return size;
}

enum overlap cells_overlap(struct cells a, struct cells b)
{
    bool inside = false, outside = false;
    for (size_t i = 0, j = 0; i < a.count && !(inside && outside); i++) {
        while (j < b.count && b.runs[j].last < a.runs[i].first)
            j++;
        bool meets = j < b.count && b.runs[j].first <= a.runs[i].last;
        inside |= meets;
        outside |= !meets || b.runs[j].first > a.runs[i].first || b.runs[j].last < a.runs[i].last;
    }
    return !inside ? OVERLAP_NONE : outside ? OVERLAP_PART : OVERLAP_WITHIN;
}

int cells_compare(struct cells a, struct cells b)
{
    for (size_t i = 0; i < a.count && i < b.count; i++) {
        if (a.runs[i].first != b.runs[i].first)
            return COMPARE(a.runs[i].first, b.runs[i].first);
        if (a.runs[i].last != b.runs[i].last)
            return COMPARE(a.runs[i].last, b.runs[i].last);
    }
    return COMPARE(a.count, b.count);
}

static int compare_sets(const void *a, const void *b)
{
    return cells_compare(*(const struct cells *)a, *(const struct cells *)b);
}

void cells_sort_distinct(cells_list *sets)
{
    SORT(*sets, compare_sets);
    size_t kept = 0;
    EACH (set, *sets)
        if (!kept || cells_compare(*set, sets->items[kept - 1]))
            sets->items[kept++] = *set;
    sets->count = kept;
}
