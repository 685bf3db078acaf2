/*
 * From the forms that a search ends with, the finalists, to a front of formulas that are fitted to all the
 * rows, and a recommendation.
 */
#ifndef MOP_SYMREG_HEURISTIC_FINAL_SELECTION_H
#define MOP_SYMREG_HEURISTIC_FINAL_SELECTION_H

#include "symreg/heuristic/multistart.h"

/*
 * The mean square of the errors on the validation rows, as an island scales them; infinite if one is
 * undefined.
 */
double final_selection_validation_loss(struct multistart *multistart, const struct island *island,
                                       const struct normal_form *form);

/* Sets the measure of the regression's tables to that of the best island. */
void final_selection_run(struct multistart *multistart, struct pareto_front *front);

#endif
