/* Name resolution for symreg --fit: which names of a formula are columns, and which are constants. */
#ifndef MOP_SYMREG_NAME_RESOLUTION_H
#define MOP_SYMREG_NAME_RESOLUTION_H

#include "fit/observations.h"
#include "symreg/formula/formula.h"

/*
 * `formula` and `parameters` are from formula_parse, which took every name that is not exactly an input's for
 * a constant. Turns those that are another spelling of an input into that input, and takes them off the list;
 * the tags of the rest remain their places in it. Fails on a constant that looks like a mistake for a column.
 */
MUST_CHECK bool resolve_names(struct formula *formula, text_list *parameters, const struct observations *data,
                              const struct context *context, struct error *error);

#endif
