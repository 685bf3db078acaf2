/*
 * From a model that is presolved to its answers: the task, and then its search or the merging of its shards.
 */
#ifndef MOP_SOLVE_SOLVE_TASK_H
#define MOP_SOLVE_SOLVE_TASK_H

#include "solve/solve.h"

/* Sets the result's grid to the model's, and adds the answers, or a shard's record. */
MUST_CHECK bool solve_task(const struct model *model, const struct solve_options *options,
                           const struct context *context, struct result *result, struct error *error);

/* Of what the shards and their merger must share. */
uint64_t solve_task_digest(const struct presolve *presolve, const struct solve_options *options);

#endif
