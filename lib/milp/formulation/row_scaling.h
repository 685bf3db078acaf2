/* The rows and the objective of an exported file, at sizes that suit a solver's absolute tolerances. */
#ifndef MOP_MILP_FORMULATION_ROW_SCALING_H
#define MOP_MILP_FORMULATION_ROW_SCALING_H

#include "milp/formulation/variable_columns.h"

/* What the current row is like, with its columns in the file's units. */
struct row_scale {
    double factor; /* a power of two to multiply it by */
    double margin; /* that solvers can see at a strict limit, before that */
    bool uneven;   /* no factor makes all its terms visible */
};

/* Merges the current row, which is to get this finite limit. */
struct row_scale rescale_measure_row(const struct layout *layout, struct milp *milp, double limit);

/* Multiplies the current row by a factor. */
void rescale_multiply_row(struct milp *milp, double factor);

/*
 * Multiplies a tiny or vast objective by a power of ten, and returns its exponent. Unless that is 0, a column
 * eN, fixed at the exponent, carries it into the solution.
 */
int rescale_fit_objective(struct milp *milp);

/* Gives a variable that is in other units its column xV too, for those who read the solution themselves. */
void rescale_add_values(const struct layout *layout, struct milp *milp);

/* Whether a cost that matters is below a solver's tolerance. */
bool rescale_objective_is_uneven(const struct milp *milp);

#endif
