/* A model's objective as a LightGBM model: the work of mop2ens. */
#ifndef MOP_FORMATS_LIGHTGBM_LIGHTGBM_WRITE_H
#define MOP_FORMATS_LIGHTGBM_LIGHTGBM_WRITE_H

#include "base/context.h"
#include "model/model.h"

/* Warns of what the format cannot hold, and fails where that would change a value. */
MUST_CHECK bool lightgbm_write(const struct model *model, const char *path, const struct context *context,
                               struct error *error);

#endif
