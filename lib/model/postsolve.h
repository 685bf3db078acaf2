/*
 * The postsolve of a presolved model, which gives values to the variables that presolve took out of it.
 *
 * The outputs are evaluated first, and then the steps are carried out from the last to the first. A step may
 * read the variables that later steps restore. No output, leaf or constraint has a restored variable in its
 * terms, and a step moves a variable that blocks test only within their faces. So the objective stays as it
 * is.
 */
#ifndef MOP_MODEL_POSTSOLVE_H
#define MOP_MODEL_POSTSOLVE_H

#include "model/model.h"

/* Sets the restored variables of a point, each within its bounds, and the derived ones. */
void model_postsolve(const struct model *model, double *point);

/* Sets marked[v] for each variable that a step sets or reads. */
void postsolve_mark(const struct model *model, bool *marked);

/* Fails on a presolved model, for a tool that needs more of it than its optimum. `source` is a path. */
MUST_CHECK bool model_refuse_presolved(const struct model *model, const char *source, struct error *error);

#endif
