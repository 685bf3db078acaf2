/* Checks of a solver's word against the model. What they find is a warning. */
#ifndef MOP_MILP_SOLUTION_CHECK_SOLUTION_H
#define MOP_MILP_SOLUTION_CHECK_SOLUTION_H

#include "milp/solution/solution.h"

/* The sum of the sizes of the terms of the objective's form, with each variable measured from its origin. */
double solution_objective_size(const struct program *program, double *point);

/*
 * Compares the solver's objective with the model's at the point that is printed. That may be better by what
 * the file's margins cost, if the solver's is right at its own point. A maximum may appear negated.
 */
void check_solution_objective(const struct solution *solution, const struct program *program, double *own,
                              double *printed, const struct context *context);

/* Whether a rival point is better than a point by more than the margins and a solver's gap explain. */
bool solution_is_beaten(const struct program *program, double *point, double *rival);

/* Names the first constraint that a point breaks by more than rounding. */
void check_solution_constraints(const struct model *model, double *point, const struct context *context);

#endif
