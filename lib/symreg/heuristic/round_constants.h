/* Rounds fitted constants to simple numbers, or to fewer digits, where the data allow. */
#ifndef MOP_SYMREG_HEURISTIC_ROUND_CONSTANTS_H
#define MOP_SYMREG_HEURISTIC_ROUND_CONSTANTS_H

#include "symreg/heuristic/mdl_scorer.h"

/*
 * Fixes free numbers at 0 or at simple values for as long as that lowers the score, and fixes those that the
 * grammar cannot leave free at any cost. The candidate must be the scorer's last fit. False if the result is
 * not allowed.
 */
MUST_CHECK bool round_constants(struct mdl_scorer *scorer, struct candidate *candidate);

/*
 * Rounds each free number to the digits that the data determine. The candidate must be the scorer's last fit.
 */
void round_constants_to_digits(struct mdl_scorer *scorer, struct candidate *candidate);

#endif
