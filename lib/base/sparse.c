#include "base/sparse.h"

static int compare_entries(const void *a, const void *b)
{
    const struct entry *x = a, *y = b;
    return x->index != y->index ? COMPARE(x->index, y->index) : COMPARE(x->value, y->value);
}

void entries_sort(entry_list *entries)
{
    SORT(*entries, compare_entries);
}

void entries_merge(entry_list *entries)
{
    entries_sort(entries);
    size_t kept = 0;
    for (size_t i = 0; i < entries->count;) {
        struct entry sum = entries->items[i++];
        while (i < entries->count && entries->items[i].index == sum.index)
            sum.value += entries->items[i++].value;
        if (sum.value != 0)
            entries->items[kept++] = sum;
    }
    entries->count = kept;
}

double entries_find(const entry_list *entries, uint32_t index)
{
    size_t low = 0, high = entries->count;
    while (low < high) {
        size_t middle = (low + high) / 2;
        if (entries->items[middle].index == index)
            return entries->items[middle].value;
        if (entries->items[middle].index < index)
            low = middle + 1;
        else
            high = middle;
    }
    return 0;
}

struct interval entries_range(const entry_list *entries, const struct interval *bounds)
{
    struct interval sum = {0, 0};
    EACH (entry, *entries)
        sum = interval_add(sum, entry->value, bounds[entry->index]);
    return sum;
}
