/*
 * The default search. Rounds of walks start from an archive of the best nests, and add to it. It works on a
 * small sample, and then on a larger one if noise may hide more. The finalists are fitted to all the rows.
 */
#ifndef MOP_SYMREG_AUTOMATIC_H
#define MOP_SYMREG_AUTOMATIC_H

#include "symreg/method.h"

regression_method automatic_search;

#endif
