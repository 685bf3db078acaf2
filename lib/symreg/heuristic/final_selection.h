/* From the nests that a search ends with to a front of formulas, fitted to all the rows, and a choice. */
#ifndef MOP_SYMREG_HEURISTIC_FINAL_SELECTION_H
#define MOP_SYMREG_HEURISTIC_FINAL_SELECTION_H

#include "symreg/heuristic/multistart.h"

/* The mean square of the errors on the validation rows, as a ground scales them; infinite if one is
 * undefined. */
double finalists_validate(struct stage *stage, const struct walk_ground *ground, const struct nest *nest);

/* Sets the measure of the regression's tables to that of the leading ground. */
void finalists_report(struct stage *stage, struct front *front);

#endif
