/* Trees whose value is an affine function of their constants, or of the reciprocals of those that divide. */
#ifndef MOP_SYMREG_AFFINE_H
#define MOP_SYMREG_AFFINE_H

#include "fit/observations.h"
#include "symreg/evaluate.h"

/* The least loss for any constants, without bounds, by projection. It is 0 if the tree is not affine. */
double affine_least_loss(const struct formula *tree, const struct observations *data, struct tape *scratch);

#endif
