#include "base/heap.h"

int heap_item_compare(const void *a, const void *b)
{
    const struct heap_item *x = a, *y = b;
    if (x->key != y->key)
        return COMPARE(x->key, y->key);
    return x->first != y->first ? COMPARE(x->first, y->first) : COMPARE(x->second, y->second);
}

int heap_key_compare(const void *a, const void *b)
{
    return COMPARE(((const struct heap_item *)a)->key, ((const struct heap_item *)b)->key);
}

void heap_push_by(binary_heap *queue, struct heap_item item, heap_order *compare)
{
    size_t at = queue->count;
    PUSH(*queue, item);
    for (; at && compare(&item, &queue->items[(at - 1) / 2]) < 0; at = (at - 1) / 2)
        queue->items[at] = queue->items[(at - 1) / 2];
    queue->items[at] = item;
}

struct heap_item heap_pop_by(binary_heap *queue, heap_order *compare)
{
    struct heap_item *items = queue->items, next = items[0], last = items[--queue->count];
    size_t at = 0;
    for (size_t child = 1; child < queue->count; at = child, child = 2 * at + 1) {
        child += child + 1 < queue->count && compare(&items[child + 1], &items[child]) < 0;
        if (compare(&last, &items[child]) <= 0)
            break;
        items[at] = items[child];
    }
    items[at] = last;
    return next;
}

void heap_push(binary_heap *queue, struct heap_item item)
{
    heap_push_by(queue, item, heap_item_compare);
}

struct heap_item heap_pop(binary_heap *queue)
{
    return heap_pop_by(queue, heap_item_compare);
}
