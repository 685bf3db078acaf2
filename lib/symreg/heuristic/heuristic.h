/*
 * The default search. Rounds of walks start from an archive of the best nests, and add to it. It works on a
 * small sample, and then on a larger one if noise may hide more. The finalists are fitted to all the rows.
 */
#ifndef MOP_SYMREG_HEURISTIC_HEURISTIC_H
#define MOP_SYMREG_HEURISTIC_HEURISTIC_H

#include "symreg/regression/regression.h"

regression_method heuristic_search;

#endif
