/* GMP's rationals, and the way back from them to doubles. */
#ifndef MOP_BASE_RATIONAL_H
#define MOP_BASE_RATIONAL_H

#include <gmp.h>

/* Rounds towards `direction`, which is an infinity; or to the nearest double if it is 0. */
double rational_to_double(const mpq_t value, double direction);

#endif
