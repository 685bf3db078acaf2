/* Sparse vectors. */
#ifndef MOP_BASE_SPARSE_H
#define MOP_BASE_SPARSE_H

#include "base/interval.h"
#include "base/memory.h"

struct entry {
    uint32_t index;
    double value;
};

typedef VECTOR(struct entry) entry_list;

/* By index. */
void entries_sort(entry_list *entries);

/* Sorts by index, adds up repeats and drops zeros. */
void entries_merge(entry_list *entries);

/* The value at `index` of a merged list; 0 if it has none. */
double entries_find(const entry_list *entries, uint32_t index);

/* A view of some entries, for EACH. */
struct entries {
    const struct entry *items;
    size_t count;
};

/* The values of a linear function of variables with these bounds. */
struct interval entries_range(const entry_list *entries, const struct interval *bounds);

#endif
