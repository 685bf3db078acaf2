/*
 * lib/symreg/exact has --method exact: the best tree of each size in a space, by enumerating them all,
 * smallest first (subtrees.h), and finding the globally optimal constants of each (constants_exact.h).
 *
 * This is the problem of Section 4.3 of Kim's thesis, solved without its MINLP: the constraints that remove
 * equivalent and undefined trees there are rules of the enumeration here.
 */
#ifndef MOP_SYMREG_EXACT_EXACT_H
#define MOP_SYMREG_EXACT_EXACT_H

#include "symreg/regression/regression.h"

regression_method exact_search;

/* Sets the status from the coverage, and drops the formulas that it does not vouch for. */
void exact_conclude(const struct regression *regression, struct pareto_front *front);

#endif
