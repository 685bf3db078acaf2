/*
 * An engine's outcome as a shard's record (see io/shard.h), and the outcome of all shards together. The
 * lines hold scores, and values of the task's variables:
 *
 *     outcome COMPLETE BOUND USER_CUTOFF SPLIT SPLIT_BOUND NODES SECONDS
 *     point SCORE VALUE...
 */
#ifndef MOP_SEARCH_SHARD_RECORD_H
#define MOP_SEARCH_SHARD_RECORD_H

#include "search/task.h"

/* The caller frees the lines. */
text_list outcome_lines(const struct task *task, const struct outcome *outcome);

/* Raises `*user_cutoff` to the greatest that a shard had. */
MUST_CHECK bool outcome_merge(const struct task *task, const struct shard_set *set, struct outcome *outcome,
                              double *user_cutoff, struct error *error);

#endif
