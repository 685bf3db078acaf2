/*
 * The decomposition of Theorem 6, where the user chooses the set I. The faces are cut in two: a factor on a
 * group of variables, and the rest. One block completes the first factors, and sets a derived variable with a
 * label for each set of them that can hold together. The faces that reach beyond the group then test that in
 * place of their first factor.
 */
#ifndef MOP_CONVEX_USER_SPLIT_H
#define MOP_CONVEX_USER_SPLIT_H

#include "base/context.h"
#include "cli/options.h"
#include "model/model.h"

/* Each group is names with commas. One whose block does not fit is passed over, with a warning. */
MUST_CHECK bool user_split_apply(struct model *model, const argument_list *groups, long most_faces,
                                 const struct context *context, struct error *error);

#endif
