/* Writes a nest the way a person would: differences, one fraction bar to a term, roots and powers. */
#ifndef MOP_SYMREG_RENDER_H
#define MOP_SYMREG_RENDER_H

#include "symreg/formula.h"
#include "symreg/nest.h"

/* False if it is too long, or needs an operator outside `ops`. A whole power counts as multiplication. */
MUST_CHECK bool render_nest(const struct nest *nest, op_set ops, struct formula *formula);

#endif
