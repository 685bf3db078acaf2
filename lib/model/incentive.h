/* Which variables the objective or a constraint may want larger, from interval bounds on their derivatives.
 */
#ifndef MOP_MODEL_INCENTIVE_H
#define MOP_MODEL_INCENTIVE_H

#include "model/model.h"

/* The objective, as a constraint's number. */
#define INCENTIVE_OBJECTIVE (NONE - 1)

/* By output: an interval that holds its value, within the variables' `bounds`. The caller frees them. */
NEVER_NULL struct interval *model_output_ranges(const struct model *model, const struct interval *bounds);

/*
 * By variable, for those `asked`: a constraint that lowering it may break, or INCENTIVE_OBJECTIVE if that may
 * get worse, or else NONE. The constraints that are `ignored` do not count. No block may read a variable that
 * is asked. The caller frees the result.
 */
NEVER_NULL uint32_t *model_incentives(const struct model *model, const bool *asked, const bool *ignored);

#endif
