/* From an engine's outcome to the answers for the user, or to the reason why there are none. */
#ifndef MOP_SOLVE_CONCLUDE_H
#define MOP_SOLVE_CONCLUDE_H

#include "search/task.h"
#include "solve/answer.h"

typedef VECTOR(struct answer) answer_list;

/*
 * `grid` is of the user's model, which lacks any auxiliary variables. Fails with FAULT_NO_POINT if there is
 * no answer.
 */
MUST_CHECK bool outcome_conclude(const struct task *task, const struct grid *grid, struct outcome *outcome,
                                 answer_list *answers, struct error *error);

#endif
