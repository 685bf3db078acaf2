/* The polynomials of LP and PIP files: LP's quadratic brackets, and PIP's products of any degree. */
#ifndef MOP_FORMATS_PROBLEM_LP_FILE_SUM_H
#define MOP_FORMATS_PROBLEM_LP_FILE_SUM_H

#include "formats/problem/lp_file_lexer.h"

/* Adds a sum of terms, which may be empty, to `sum`. The model's objective ends at a heading. */
MUST_CHECK bool lp_file_read_sum(struct lp_file_lexer *lexer, struct polynomial *sum);

#endif
