/*
 * Dimensional analysis. A dimension is a vector of exponents of base units. It is kept as one number, its
 * product with a fixed random vector: dimensions then add under multiplication, and different ones are all
 * but sure to differ.
 */
#ifndef MOP_SYMREG_REGRESSION_PHYSICAL_UNITS_H
#define MOP_SYMREG_REGRESSION_PHYSICAL_UNITS_H

#include <math.h>

#include "cli/options.h"
#include "fit/observations.h"
#include "symreg/formula/formula.h"

/* Without --units every dimension is 0. */
struct physical_units {
    bool given;
    double *inputs, target;
};

static inline bool dimensions_agree(double a, double b)
{
    return fabs(a - b) < 1e-9;
}

/* Reads arguments such as "v=m/s,t=s". The caller frees `inputs`, even if this fails. */
MUST_CHECK bool physical_units_parse(struct physical_units *units, const argument_list *arguments,
                                     const struct observations *data, struct error *error);

/* The dimension of an operator's result, or NaN if the operands do not suit it. A function ignores `left`. */
double physical_units_apply(enum op op, double left, double right);

/* The same for a whole formula, whose constants are pure numbers. */
double physical_units_of(const struct formula *formula, const double *inputs);

#endif
