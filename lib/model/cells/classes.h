/* The classes of cells of one variable that a family of sets cannot tell apart. */
#ifndef MOP_MODEL_CELLS_CLASSES_H
#define MOP_MODEL_CELLS_CLASSES_H

#include "base/lists.h"
#include "model/cells/runs.h"

/* Stretch i is the cells from starts[i] up to the next start, and lies in class of[i]. */
struct classes {
    index_list starts; /* with one more at the end: the number of cells */
    uint32_t *of;
    uint32_t count; /* classes are numbered in the order of their first cells */
};

/* The time grows with the number of runs in the sets, and not with `cell_count`. */
void classes_find(struct classes *classes, uint32_t cell_count, const struct cells *sets, size_t set_count);
void classes_free(struct classes *classes);

/* The stretch that holds a cell. */
uint32_t classes_stretch(const struct classes *classes, uint32_t cell);

static inline struct run classes_run(const struct classes *classes, size_t stretch)
{
    return (struct run){classes->starts.items[stretch], classes->starts.items[stretch + 1] - 1};
}

/* Runs the statement for each stretch of one of the sets. */
#define EACH_STRETCH(stretch, classes, set)                                             \
    for (const struct run *run_ = (set).runs; run_ != (set).runs + (set).count; run_++) \
        for (uint32_t stretch = classes_stretch(classes, run_->first);                  \
             (classes)->starts.items[stretch] <= run_->last; stretch++)

#endif
