/* symreg --fit: the method that keeps the formula it is given, and chooses only its constants. */
#ifndef MOP_SYMREG_GIVEN_H
#define MOP_SYMREG_GIVEN_H

#include "symreg/method.h"

regression_method given_fit;

#endif
