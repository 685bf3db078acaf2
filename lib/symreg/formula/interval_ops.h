/*
 * The interval extensions of the operators and of their derivatives. A result holds all the values that the
 * operator takes where it is defined, which may be none.
 */
#ifndef MOP_SYMREG_FORMULA_INTERVAL_OPS_H
#define MOP_SYMREG_FORMULA_INTERVAL_OPS_H

#include "base/interval.h"
#include "symreg/formula/operator.h"

/* A function ignores `left`. */
struct interval interval_op_apply(enum op op, struct interval left, struct interval right);

/*
 * The derivatives in the left and the right operand, given the result. False unless the operator is defined
 * and continuous throughout.
 */
bool interval_op_slopes(enum op op, struct interval left, struct interval right, struct interval result,
                        struct interval slopes[2]);

#endif
