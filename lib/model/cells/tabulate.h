/* The sum of some faces' values at every combination of the cells of a few variables. */
#ifndef MOP_MODEL_CELLS_TABULATE_H
#define MOP_MODEL_CELLS_TABULATE_H

#include "base/lists.h"
#include "base/sparse.h"
#include "model/cells/faces.h"

/* A table over `variables` has an entry for each combination of their cells. The last one varies fastest. */
size_t tabulate_size(struct indices variables, const uint32_t *sizes);

/*
 * Adds each term's value to the entries in its face, whose sides must be on those variables. It only adds, so
 * a large value cannot swamp the entries outside its face, and may be infinite.
 */
void tabulate(double *table, struct indices variables, const uint32_t *sizes, const struct faces *faces,
              const entry_list *terms);

#endif
