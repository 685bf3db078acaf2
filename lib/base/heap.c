#include "base/heap.h"

int ranked_compare(const void *a, const void *b)
{
    const struct ranked *x = a, *y = b;
    if (x->key != y->key)
        return COMPARE(x->key, y->key);
    return x->first != y->first ? COMPARE(x->first, y->first) : COMPARE(x->second, y->second);
}

void ranking_push(ranking *queue, struct ranked item)
{
    size_t at = queue->count;
    PUSH(*queue, item);
    for (; at && ranked_compare(&item, &queue->items[(at - 1) / 2]) < 0; at = (at - 1) / 2)
        queue->items[at] = queue->items[(at - 1) / 2];
    queue->items[at] = item;
}

struct ranked ranking_pop(ranking *queue)
{
    struct ranked *items = queue->items, next = items[0], last = items[--queue->count];
    size_t at = 0;
    for (size_t child = 1; child < queue->count; at = child, child = 2 * at + 1) {
        child += child + 1 < queue->count && ranked_compare(&items[child + 1], &items[child]) < 0;
        if (ranked_compare(&last, &items[child]) <= 0)
            break;
        items[at] = items[child];
    }
    items[at] = last;
    return next;
}
