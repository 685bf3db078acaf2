/* A priority queue of pairs of indices: least key first, and then least indices. Starts zeroed. */
#ifndef MOP_BASE_HEAP_H
#define MOP_BASE_HEAP_H

#include <stdint.h>

#include "base/memory.h"

struct ranked {
    double key;
    uint32_t first, second;
};

/* A binary heap, so items[0] is the next. Only `items` is freed. */
typedef VECTOR(struct ranked) ranking;

void ranking_push(ranking *queue, struct ranked item);

/* The queue must not be empty. */
struct ranked ranking_pop(ranking *queue);

/* The same order, for SORT. */
int ranked_compare(const void *a, const void *b);

#endif
