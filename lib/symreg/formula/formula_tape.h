/*
 * The values of a formula, and by reverse-mode automatic differentiation its derivatives in its free
 * constants. A value is NaN wherever some part of the formula is undefined or overflows. `columns[j][i]` is
 * variable j at row i.
 */
#ifndef MOP_SYMREG_FORMULA_FORMULA_TAPE_H
#define MOP_SYMREG_FORMULA_FORMULA_TAPE_H

#include "symreg/formula/formula.h"

void formula_evaluate(const struct formula *formula, double *const *columns, size_t rows, double *values);

enum { TAPE_ROWS = 32 };

/* The values of every node at a block of rows. It is large: keep one for each thread, and reuse it. */
struct formula_tape {
    const struct formula *formula;
    size_t rows;
    uint8_t left[FORMULA_CAPACITY];
    bool varies[FORMULA_CAPACITY]; /* the subtree has a free constant */
    double values[FORMULA_CAPACITY][TAPE_ROWS];
    double slopes[FORMULA_CAPACITY][TAPE_ROWS];
};

/* Borrows the formula. Its constants may change afterwards, but not its shape or which of them are free. */
void formula_tape_load(struct formula_tape *tape, const struct formula *formula);

/* Evaluates `rows` rows from `first` on, at most TAPE_ROWS, and returns the root's values. */
const double *formula_tape_forward(struct formula_tape *tape, double *const *columns, size_t first,
                                   size_t rows);

/* Sets slopes[k] to `seeds` times the derivative of the root in node k, for each node that varies. */
void formula_tape_backward(struct formula_tape *tape, const double *seeds);

#endif
