/* Two declarations of one variable. */
#ifndef MOP_MODEL_UNIFY_VARIABLES_H
#define MOP_MODEL_UNIFY_VARIABLES_H

#include "model/model.h"

/*
 * Narrows `into` to the values that `with` admits too. That may renumber its categories. The sources are
 * for messages. Fails with FAULT_NO_POINT if no value is left.
 */
MUST_CHECK bool unify_variables(struct variable *into, const struct variable *with, const char *into_source,
                                const char *with_source, struct error *error);

/* The category of `variable` that a label falls in: its own, or else OTHER_CATEGORY. */
double unify_category(const struct variable *variable, const char *label);

#endif
