/* Writes a normal form as a person would: differences, one fraction bar to a term, roots and powers. */
#ifndef MOP_SYMREG_NORMAL_FORM_TO_FORMULA_H
#define MOP_SYMREG_NORMAL_FORM_TO_FORMULA_H

#include "symreg/formula/formula.h"
#include "symreg/normal_form/normal_form.h"

/* False if it is too long, or needs an operator outside `ops`. A whole power counts as multiplication. */
MUST_CHECK bool normal_form_to_formula(const struct normal_form *form, op_set ops, struct formula *formula);

#endif
