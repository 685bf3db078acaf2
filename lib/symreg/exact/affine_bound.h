/*
 * A lower bound, by linear least squares, on the loss of a tree whose value is an affine function of its
 * constants, or of the reciprocals of those that divide.
 */
#ifndef MOP_SYMREG_EXACT_AFFINE_BOUND_H
#define MOP_SYMREG_EXACT_AFFINE_BOUND_H

#include "fit/observations.h"
#include "symreg/formula/formula_tape.h"

/* The least loss for any constants, without bounds, by projection. It is 0 if the tree is not affine. */
double affine_bound(const struct formula *tree, const struct observations *data,
                    struct formula_tape *scratch);

#endif
