/* Which formula of a front to recommend, by minimum description length (MDL). */
#ifndef MOP_SYMREG_REGRESSION_MODEL_SELECTION_H
#define MOP_SYMREG_REGRESSION_MODEL_SELECTION_H

#include "symreg/regression/regression.h"

/* The nats to write a formula down, with its constants as precise as so many rows make them. */
double model_selection_cost(const struct formula *formula, size_t rows);

/* Sets `front->chosen`, by description length: of the validation rows too, if there are any. */
void model_selection_recommend(const struct regression *regression, struct pareto_front *front);

#endif
