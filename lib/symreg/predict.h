/* symreg --eval. */
#ifndef MOP_SYMREG_PREDICT_H
#define MOP_SYMREG_PREDICT_H

#include "symreg/method.h"

/* Copies a table, row by row, with the value of the formula `options->eval` as the column _prediction. */
MUST_CHECK bool predict_table(const struct symreg_options *options, const char *from, const char *to,
                              struct error *error);

#endif
