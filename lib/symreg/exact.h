/* The best tree of each size in a space, by trying them all, smallest first. */
#ifndef MOP_SYMREG_EXACT_H
#define MOP_SYMREG_EXACT_H

#include "symreg/method.h"

regression_method exact_search;

#endif
