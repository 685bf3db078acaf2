/* Values for hidden variables, which a table of points does not give. */
#ifndef MOP_MODEL_HIDDEN_VARIABLES_H
#define MOP_MODEL_HIDDEN_VARIABLES_H

#include "model/model.h"

/*
 * model_evaluate_many, with each hidden variable at the least value that is allowed by its bound and by the
 * constraints in which it is the only hidden one, and linear. That is NaN if there is no least.
 */
void hidden_evaluate_many(const struct model *model, size_t count, double *points, double *outputs);

#endif
