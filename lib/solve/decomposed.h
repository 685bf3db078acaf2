/*
 * A narrow model under constraints, by way of its convex hull. The methods of mopdecomp and mopcomplete
 * rewrite its blocks so that the relaxation is the hull of the model without its rows (Section 2.5 of Kim's
 * thesis). Only the rows are then left for an engine to branch on.
 */
#ifndef MOP_SOLVE_DECOMPOSED_H
#define MOP_SOLVE_DECOMPOSED_H

#include "search/task.h"

/*
 * Whether the task has rows, wants one point, and has a tree decomposition whose tables are about as small as
 * its faces. It says no where the rounding of the new blocks' values could decide a row.
 */
bool decomposed_suits(const struct task *task);

/*
 * For a task that suits. The rewritten task goes to `engine`, which should be the MIP engine; and before that
 * to a brief box search, if it needed no derived variables. Where that gives a point that the task's own
 * model rejects, `engine` gets the task itself.
 */
MUST_CHECK bool solve_decomposed(const struct task *task, search_engine *engine, struct outcome *outcome,
                                 struct error *error);

#endif
