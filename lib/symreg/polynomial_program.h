/*
 * An algebraic formula as a polynomial program, by the usual reformulation with auxiliary variables. Sums and
 * products are multiplied out while that keeps them short. A quotient, a root, a fractional power or an
 * absolute value becomes a further variable w, with a row that ties it (b w = a for a / b, and w^q = a^p for
 * a^(p/q)) and with bounds from interval arithmetic.
 */
#ifndef MOP_SYMREG_POLYNOMIAL_PROGRAM_H
#define MOP_SYMREG_POLYNOMIAL_PROGRAM_H

#include "fit/observations.h"
#include "symreg/formula/formula.h"

/*
 * Writes a model that maximises the formula, as an output named like the target, over the ranges of the
 * inputs in the table. Fails if the formula is not algebraic, or may be unbounded there.
 */
MUST_CHECK bool polynomial_program_write(const struct formula *formula, const struct observations *data,
                                         const char *path, struct error *error);

#endif
