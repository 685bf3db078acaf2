/* A binary heap of pairs of indices: least key first, and then least indices. Starts zeroed. */
#ifndef MOP_BASE_HEAP_H
#define MOP_BASE_HEAP_H

#include <stdint.h>

#include "base/memory.h"

struct heap_item {
    double key;
    uint32_t first, second;
};

/* A binary heap, so items[0] is the next. Only `items` is freed. */
typedef VECTOR(struct heap_item) binary_heap;

void heap_push(binary_heap *queue, struct heap_item item);

/* The queue must not be empty. */
struct heap_item heap_pop(binary_heap *queue);

/* The same in another order, which must be the same in all calls on a heap. */
typedef int heap_order(const void *a, const void *b);
void heap_push_by(binary_heap *queue, struct heap_item item, heap_order *compare);
struct heap_item heap_pop_by(binary_heap *queue, heap_order *compare);

/* By the key alone. */
int heap_key_compare(const void *a, const void *b);

/* The usual order, for SORT too. */
int heap_item_compare(const void *a, const void *b);

#endif
