/*
 * A row on one variable becomes its bounds.
 *
 * For an integer they are the whole numbers that the row itself admits. For a real variable the bound must be
 * the one on paper: 0.1 x <= 0.3 gives 3, although the quotient is 2.9999999999999996. A row stays if it has
 * no such bound, if it is strict on a real variable, or if the bounds would cross.
 */
#ifndef MOP_PRESOLVE_SINGLETON_ROWS_H
#define MOP_PRESOLVE_SINGLETON_ROWS_H

#include "presolve/reduction.h"

size_t presolve_singleton_rows(struct presolver *presolver);

#endif
