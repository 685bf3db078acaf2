/*
 * The weights of convex hulls in a program. They are the variables of a row that says that many of them add
 * up to 1, if they are real, start at 0, and are read by no tree and not by the objective.
 */
#ifndef MOP_SEARCH_FIXED_LEAVES_HULL_WEIGHTS_H
#define MOP_SEARCH_FIXED_LEAVES_HULL_WEIGHTS_H

#include "backend/lp_pool.h"
#include "model/cells/grid.h"
#include "model/linear/program.h"

/* Lists the rows that have at least `fewest` weights, none of them in two, and marks those by variable. */
index_list hull_weights_find(const struct program *program, const struct grid *grid, size_t fewest,
                             bool *weights);

/* Those weights as a pool, keyed by variable, for an LP that has these rows of the program in this order. */
struct lp_pool hull_weights_pool(const struct program *program, struct indices groups, struct indices rows);

#endif
