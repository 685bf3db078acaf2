/*
 * A MILP cannot say "strictly", so a value keeps a margin from a threshold on the side that is open. It must
 * be wider than what a solver's tolerances let the value stray by, and the points within it are lost.
 */
#ifndef MOP_MILP_FORMULATION_THRESHOLD_MARGINS_H
#define MOP_MILP_FORMULATION_THRESHOLD_MARGINS_H

#include "milp/formulation/variable_columns.h"

/* The margin, in a variable's own units, that solvers can see. */
double margin_safe(const struct placement *placement);

/*
 * How far the thresholds reach from zero and from the bounds. That is much less than the range if the bounds
 * are mere "large numbers". It is the range if all thresholds lie at those places.
 */
double margin_detail(struct interval bounds, const number_list *cuts);

/* Sets the placement's epsilon, and which sides of the thresholds get it. Its units must be set. */
void margin_choose(struct placement *placement, const struct grid *grid, uint32_t variable);

/* The values that a chosen margin leaves of a cell: at least one, unless the bounds leave it none. */
struct interval margin_cell(const struct placement *placement, const struct grid *grid, uint32_t variable,
                            uint32_t cell);

/* The least distance between the values that two neighbouring cells keep; infinite if no two keep any. */
double margin_narrowest(const struct layout *layout, uint32_t variable);

#endif
