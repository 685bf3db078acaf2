/* From an ensemble's features to a model's variables. */
#ifndef MOP_FORMATS_FEATURES_H
#define MOP_FORMATS_FEATURES_H

#include "formats/ensemble/ensemble.h"
#include "model/model.h"

/*
 * Adds a variable for each feature to an empty model, and rewrites the ensemble's conditions from codes to
 * categories. `names`, unless NULL, renames the features in order.
 */
MUST_CHECK bool features_declare(struct model *model, struct ensemble *ensemble, const char *names);

#endif
