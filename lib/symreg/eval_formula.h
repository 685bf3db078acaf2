/* symreg --eval: the values of a given formula at the rows of a table. */
#ifndef MOP_SYMREG_EVAL_FORMULA_H
#define MOP_SYMREG_EVAL_FORMULA_H

#include "symreg/regression/regression.h"

/* Copies a table, row by row, with the value of the formula `options->eval` as the column _prediction. */
MUST_CHECK bool eval_formula(const struct symreg_options *options, const char *from, const char *to,
                             const struct context *context, struct error *error);

#endif
