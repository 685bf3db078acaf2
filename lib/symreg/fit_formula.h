/* symreg --fit: the method that keeps the formula it is given, and chooses only its constants. */
#ifndef MOP_SYMREG_FIT_FORMULA_H
#define MOP_SYMREG_FIT_FORMULA_H

#include "symreg/regression/regression.h"

regression_method fit_formula;

#endif
