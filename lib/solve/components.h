/* Without rows, the connected components of a model have optima of their own. */
#ifndef MOP_SOLVE_COMPONENTS_H
#define MOP_SOLVE_COMPONENTS_H

#include "search/task.h"

/* Solves the narrow parts by dynamic programming, and gives each of the others to `engine`. */
MUST_CHECK bool solve_by_components(const struct task *task, search_engine *engine, struct outcome *outcome,
                                    struct error *error);

#endif
