/* Names for a solution that gives its columns only by their order. */
#ifndef MOP_MILP_SOLUTION_IDENTIFY_COLUMNS_H
#define MOP_MILP_SOLUTION_IDENTIFY_COLUMNS_H

#include "milp/solution/solution.h"

/*
 * Builds each formulation, and takes the names of the one that has as many columns and the fewest rows that
 * the solution breaks. Fails if none has as many. Does nothing if the columns have names.
 */
MUST_CHECK bool solution_identify(struct solution *solution, const struct program *program,
                                  const struct context *context, struct error *error);

#endif
