/* Formulas as text. The caller frees what these return; `names` has one for each column. */
#ifndef MOP_SYMREG_FORMULA_PRINT_H
#define MOP_SYMREG_FORMULA_PRINT_H

#include "base/text.h"
#include "symreg/formula/formula.h"

/* Python, which formula_parse reads back as the same tree. A free constant has a point or an exponent. */
NEVER_NULL char *formula_python(const struct formula *formula, const text_list *names);

/* A C expression of type double, for <math.h>. */
NEVER_NULL char *formula_c(const struct formula *formula, const text_list *names);

/* LaTeX for math mode. */
NEVER_NULL char *formula_latex(const struct formula *formula, const text_list *names);

/* The tree as a Graphviz graph called `title`, which like the names must be an identifier. */
NEVER_NULL char *formula_dot(const struct formula *formula, const text_list *names, const char *title);

#endif
