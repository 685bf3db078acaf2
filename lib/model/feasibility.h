/*
 * Whether a point meets a model's constraints. A row may be off by a tolerance times its terms that have a
 * real variable, and by rounding unless all its numbers are whole. A strict comparison may not be off at all,
 * and neither may a limit on a forest's own value.
 */
#ifndef MOP_MODEL_FEASIBILITY_H
#define MOP_MODEL_FEASIBILITY_H

#include "base/tolerance.h"
#include "model/model.h"

/*
 * The first constraint that a point breaks by more than the tolerance for its kind; NONE if there is none. A
 * tolerance of 0 does not allow for rounding either. Sets the point's derived variables.
 */
uint32_t model_broken_constraint(const struct model *model, double *point, double inequality,
                                 double equation);

/* With FEASIBILITY_TOLERANCE: whether the point meets the chosen constraints, or all if `chosen` is NULL. */
bool model_admits_rows(const struct model *model, double *point, const bool *chosen);

static inline bool model_admits(const struct model *model, double *point)
{
    return model_admits_rows(model, point, NULL);
}

/* Whether it also keeps to the variables' bounds, and is whole where it must be. */
bool model_admits_point(const struct model *model, double *point);

/*
 * By output: the sum of the sizes of its leaves at a point whose derived variables are set. The caller frees
 * it.
 */
NEVER_NULL double *model_block_sizes(const struct model *model, const double *point);

/* The sum of the sizes of the terms that the objective is made of at a point, down to the leaves. */
double model_objective_size(const struct model *model, double *point);

#endif
