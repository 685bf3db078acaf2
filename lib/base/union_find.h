/* Union-find: disjoint sets, as a parent for each item. */
#ifndef MOP_BASE_UNION_FIND_H
#define MOP_BASE_UNION_FIND_H

#include <stdint.h>

#include "base/memory.h"

/* Each item by itself. The caller frees the parents. */
static inline uint32_t *union_find_new(size_t count)
{
    uint32_t *parents = NEW(uint32_t, count);
    for (uint32_t item = 0; item < count; item++)
        parents[item] = item;
    return parents;
}

static inline uint32_t union_find_root(uint32_t *parents, size_t item)
{
    while (parents[item] != item)
        item = parents[item] = parents[parents[item]];
    return (uint32_t)item;
}

/* The root of b's set becomes the root of both. */
static inline void union_find_join(uint32_t *parents, size_t a, size_t b)
{
    uint32_t root = union_find_root(parents, b);
    parents[union_find_root(parents, a)] = root;
}

#endif
