/*
 * Union-find: disjoint sets, as a parent for each item. Two are joined by giving one's root the other's for a
 * parent.
 */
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

#endif
