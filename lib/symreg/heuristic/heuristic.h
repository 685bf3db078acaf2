/*
 * lib/symreg/heuristic has the default method, --method auto: a multistart local search over formulas in
 * normal form, for the least description length. It proves nothing.
 *
 * Rounds of local searches (multistart.h, local_search.h) start from an archive of the best forms, and add to
 * it. A move finds by semantic backpropagation what one part of a form should be (backpropagate.h), and by
 * matching pursuit the short expressions that come nearest to that (matching_pursuit.h, library.h). Its
 * result is fitted and scored (mdl_scorer.h), and its constants are rounded (round_constants.h).
 *
 * The search works on a small sample, and then on a larger one if noise may hide more. Only the finalists are
 * fitted to all the rows (final_selection.h).
 */
#ifndef MOP_SYMREG_HEURISTIC_HEURISTIC_H
#define MOP_SYMREG_HEURISTIC_HEURISTIC_H

#include "symreg/regression/regression.h"

regression_method heuristic_search;

#endif
