/*
 * Sequential tree construction: local branching on trees. It looks for a better tree within a distance of the
 * incumbent, with the top of the incumbent fixed, and widens both when there is none.
 */
#ifndef MOP_SYMREG_STRECH_STRECH_H
#define MOP_SYMREG_STRECH_STRECH_H

#include "symreg/regression/regression.h"

regression_method strech_search;

#endif
