/* The options that narrow a model's variables: --bound, --fix, --integer and --bounds-from. */
#ifndef MOP_MODEL_DATA_RESTRICT_H
#define MOP_MODEL_DATA_RESTRICT_H

#include "base/context.h"
#include "cli/options.h"
#include "model/model.h"
#include "table/table.h"

struct restrictions {
    argument_list bounds, fixes, integers;
    const char *data;
    struct dialect dialect; /* of the data */
};

extern const struct option RESTRICT_OPTIONS[];

/*
 * Narrows the variables, and drops the faces that this rules out. A variable that is bounded or fixed has
 * a value, so it can no longer be missing. What is stated for a variable takes the place of its data.
 */
MUST_CHECK bool model_restrict(struct model *model, const struct restrictions *restrictions,
                               const struct context *context, struct error *error);

/* Drops the faces that the variables cannot reach. Fails with FAULT_NO_POINT if one has no value. */
MUST_CHECK bool restrict_prune(struct model *model, struct error *error);

/*
 * Splits NAME=VALUE, where either may hold '=' too: the name is the first start of `text` that the model has.
 * The caller frees it. `value` is NULL if there is no '='.
 */
NEVER_NULL char *restrict_split_name(const struct model *model, const char *text, const char **value);

/* The same for an option that sets a variable. Returns the value, or NULL on a fault. */
const char *restrict_setting(const struct model *model, const char *option, const char *text,
                             uint32_t *variable, struct error *error);

/* Marks the variables in an option's lists of names. */
MUST_CHECK bool restrict_mark(const struct model *model, const char *option, const argument_list *lists,
                              bool *marked, struct error *error);

/* LO:HI, LO: or :HI */
MUST_CHECK bool restrict_parse_range(const char *text, double *lower, double *upper);

#endif
