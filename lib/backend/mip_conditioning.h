/*
 * A MIP solver's tolerances are absolute, and it gives no proof. So a MILP is scaled for it, and its verdict
 * counts only where all that matters in the MILP stands well clear of those tolerances.
 */
#ifndef MOP_BACKEND_MIP_CONDITIONING_H
#define MOP_BACKEND_MIP_CONDITIONING_H

#include "backend/milp.h"

/* The powers of two that a column's values and a row's terms are divided by. Most are 1. */
double milp_column_unit(const struct column *column);
double milp_row_unit(const struct milp *milp, size_t row);

/*
 * A factor for the costs that makes the MILP a minimisation, as CBC can call a wrong maximum optimal, and
 * gives them a size that suits a solver's tolerances.
 */
double milp_cost_scale(const struct milp *milp);

/* The least gain in the objective that the back end is sure to see. */
double milp_cost_resolution(const struct milp *milp);

/*
 * Why those tolerances cannot support a verdict on the MILP, as the end of a sentence; NULL if they can.
 * `value` is the objective that it found, and infinite if there is none.
 */
const char *milp_conditioning_fault(const struct milp *milp, double value);

#endif
