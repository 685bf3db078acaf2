/*
 * A row x = y makes two numbers one. The blocks and the sums then read the one that stays, which is an
 * integer if either is, and the postsolve copies its value to the other.
 */
#ifndef MOP_PRESOLVE_EQUAL_VARIABLES_H
#define MOP_PRESOLVE_EQUAL_VARIABLES_H

#include "presolve/reduction.h"

size_t presolve_equal_variables(struct presolver *presolver);

#endif
