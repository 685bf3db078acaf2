/* Sets of cells of one variable, as sorted runs with gaps between them. */
#ifndef MOP_MODEL_CELLS_RUNS_H
#define MOP_MODEL_CELLS_RUNS_H

#include <stdbool.h>
#include <stdint.h>

#include "base/memory.h"

/* The cells first, ..., last. */
struct run {
    uint32_t first, last;
};

typedef VECTOR(struct run) run_list;

/* A view of a set, whose runs belong to a list. */
struct cells {
    const struct run *runs;
    size_t count;
};

typedef VECTOR(struct cells) cells_list;

/* Runs the statement for each cell of a set. */
#define EACH_CELL(cell, set)                                            \
    for (size_t cell##_run = 0; cell##_run < (set).count; cell##_run++) \
        for (uint32_t cell = (set).runs[cell##_run].first; cell <= (set).runs[cell##_run].last; cell++)

static inline struct cells cells_of(const run_list *list)
{
    return (struct cells){list->items, list->count};
}

/* Adds a run to the set that starts at index `start` of `list`. It must not begin before the last one. */
void runs_add(run_list *list, size_t start, struct run run);

/* Makes a set of runs that are in any order, and may overlap. */
void runs_unite(run_list *list);

/* These append a set to `list` and return its number of runs. The views must not point into `list`. */
size_t runs_copy(run_list *list, struct cells a);
size_t runs_intersect(run_list *list, struct cells a, struct cells b);
size_t runs_subtract(run_list *list, struct cells a, struct cells b);

bool cells_contain(struct cells a, uint32_t cell);
size_t cells_size(struct cells a);

/* How one set lies to another: outside it, partly inside, or within it. */
enum overlap { OVERLAP_NONE, OVERLAP_PART, OVERLAP_WITHIN };

enum overlap cells_overlap(struct cells a, struct cells b);

/* A total order, in which 0 means equal. */
int cells_compare(struct cells a, struct cells b);

/* Sorts in that order, and drops repeats. */
void cells_sort_distinct(cells_list *sets);

/* The least run that holds a set, which must not be empty. */
static inline struct run cells_hull(struct cells a)
{
    return (struct run){a.runs[0].first, a.runs[a.count - 1].last};
}

#endif
