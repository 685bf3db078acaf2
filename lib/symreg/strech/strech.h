/*
 * lib/symreg/strech has --method strech: STreCH, the sequential tree construction heuristic of Section 4.4
 * and Algorithm 4 of Kim's thesis, which is local branching (Fischetti and Lodi) on expression trees.
 *
 * It looks for a better tree within a distance of the incumbent, with the top of the incumbent fixed, and
 * widens both when there is none. Where the thesis solves a restricted MINLP (Algorithm 2), this enumerates
 * the neighbourhood and fits each tree with exact/batch_fit.h, so the node limit counts trees.
 */
#ifndef MOP_SYMREG_STRECH_STRECH_H
#define MOP_SYMREG_STRECH_STRECH_H

#include "symreg/regression/regression.h"

regression_method strech_search;

#endif
