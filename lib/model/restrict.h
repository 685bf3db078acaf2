/* The options that narrow a model's variables: --bound, --fix, --integer and --bounds-from. */
#ifndef MOP_MODEL_RESTRICT_H
#define MOP_MODEL_RESTRICT_H

#include "base/options.h"
#include "base/table.h"
#include "model/model.h"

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
                               struct error *error);

#endif
