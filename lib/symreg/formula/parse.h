/* Formulas from text. */
#ifndef MOP_SYMREG_FORMULA_PARSE_H
#define MOP_SYMREG_FORMULA_PARSE_H

#include "base/text.h"
#include "symreg/formula/formula.h"

/*
 * Reads a Python expression, in which ^ also means a power. A number with a point or an exponent is a free
 * constant, and a whole number is fixed. `source`, such as "--fit", starts each message.
 *
 * If `parameters` is NULL, each name must match one of `columns` as names in tables do. Otherwise one that is
 * not exactly among them is added there, and becomes a free constant of value 1 whose tag is its place in
 * that list, from 1.
 */
MUST_CHECK bool formula_parse(struct formula *formula, const char *text, const char *source,
                              const text_list *columns, text_list *parameters, struct error *error);

#endif
