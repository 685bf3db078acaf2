/* The best tree of each size in a space, by trying them all, smallest first. */
#ifndef MOP_SYMREG_EXACT_EXACT_H
#define MOP_SYMREG_EXACT_EXACT_H

#include "symreg/regression/regression.h"

regression_method exact_search;

/* Sets the status from the coverage, and drops the findings that it does not vouch for. */
void exact_conclude(const struct regression *regression, struct pareto_front *front);

#endif
