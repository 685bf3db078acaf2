/* Lists of indices, stored end to end: the rows of a sparse matrix, or the edges of a hypergraph. */
#ifndef MOP_BASE_LISTS_H
#define MOP_BASE_LISTS_H

#include "base/memory.h"

typedef VECTOR(uint32_t) index_list;

/* An array in which each index is NONE. The caller frees it. */
NEVER_NULL uint32_t *indices_none(size_t count);

/* Sorts, and drops repeats. */
void indices_sort(index_list *indices);

/* Starts zeroed. A list is made by pushing onto `members`, and then calling lists_end. */
struct lists {
    index_list members;
    VECTOR(size_t) ends;
};

/* A view of one list, for EACH. */
struct indices {
    const uint32_t *items;
    size_t count;
};

#define INDICES_OF(vector) ((struct indices){(vector).items, (vector).count})

static inline void lists_end(struct lists *lists)
{
    RESERVE(lists->members, 1);
    PUSH(lists->ends, lists->members.count);
}

static inline struct indices lists_at(const struct lists *lists, size_t index)
{
    assert(index < lists->ends.count);
    size_t start = index ? lists->ends.items[index - 1] : 0;
    return (struct indices){lists->members.items + start, lists->ends.items[index] - start};
}

/* Appends a copy of a list that lies elsewhere. */
void lists_add(struct lists *lists, struct indices list);

/* For each index below `count`, the lists that hold it, in order. */
struct lists lists_transpose(const struct lists *lists, size_t count);

/* For each key below `key_count`, the places in `keys` that have it, in order. NONE is in no list. */
struct lists lists_group(const uint32_t *keys, size_t count, size_t key_count);

/* Leaves it empty. */
void lists_free(struct lists *lists);

#endif
