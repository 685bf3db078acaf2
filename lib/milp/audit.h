/* Checks of a solver's word against the model. What they find is a warning. */
#ifndef MOP_MILP_AUDIT_H
#define MOP_MILP_AUDIT_H

#include "milp/solution.h"

/* How far a constraint may be off, relative to its terms, at values that a solver has printed. */
#define PRINTED_TOLERANCE 1e-5

/* Compares the solver's objective with the model's at the solver's point. A maximum may appear negated. */
void audit_objective(const struct solution *solution, const struct program *program, double *point);

/* Names the first constraint that a point breaks by more than rounding. */
void audit_constraints(const struct model *model, double *point);

#endif
