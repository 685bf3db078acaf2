/*
 * Variable locks: which variables the objective or a constraint may want larger, from interval bounds on
 * their derivatives.
 */
#ifndef MOP_PRESOLVE_LOCKS_H
#define MOP_PRESOLVE_LOCKS_H

#include "model/model.h"

/* The objective, as a constraint's number. */
#define LOCK_BY_OBJECTIVE (NONE - 1)

/* By output: an interval that holds its value, within the variables' `bounds`. The caller frees them. */
NEVER_NULL struct interval *model_output_ranges(const struct model *model, const struct interval *bounds);

/* Each place is the first such constraint, or else LOCK_BY_OBJECTIVE, or else NONE. */
struct locks {
    uint32_t larger, strictly_larger; /* places that may favour a larger value: any, and strict comparisons */
    bool smaller, strictly_smaller;   /* whether any but a strict comparison may favour a smaller; and one */
};

/*
 * By variable, for those `asked`, which no block may read. The constraints that are `ignored` do not count.
 * The caller frees the result.
 */
NEVER_NULL struct locks *model_locks(const struct model *model, const bool *asked, const bool *ignored);

#endif
