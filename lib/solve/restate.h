/* Between the points of a reduced model and those of the model that the user stated. */
#ifndef MOP_SOLVE_RESTATE_H
#define MOP_SOLVE_RESTATE_H

#include "presolve/presolve.h"
#include "solve/answer.h"

/*
 * Takes an answer on the grid `from` through the postsolve of `reduced`, which has the same variables, to an
 * answer on the grid `to`. Its ranges are found anew. Its status, objective and bound stay.
 */
void restate_answer(struct answer *answer, const struct grid *from, const struct model *reduced,
                    const struct grid *to);

/* Whether a search of the user's model could give this point of it. */
bool restate_is_choosable(const struct presolve *presolve, double *point);

/* Replaces such a point by the one that stands for it in the searched model. False if that is not as good. */
MUST_CHECK bool restate_as_searched(const struct presolve *presolve, double **point);

/* The size of the objective's terms at a point of the user's model, or in the searched one if that is more.
 */
double restate_objective_size(const struct presolve *presolve, double *point);

#endif
