/*
 * A front as a shard's record (see io/shard.h), and the front of all shards together:
 *
 *     search EXHAUSTED UNPROVED PERFECT CUTOFF RELATIVE SECONDS
 *     status WORD
 *     formula PYTHON
 */
#ifndef MOP_SYMREG_FRONT_SHARDS_H
#define MOP_SYMREG_FRONT_SHARDS_H

#include "symreg/regression/regression.h"

/* Of what the shards and their merger must share. */
uint64_t front_shards_digest(const struct regression *regression, const char *method);

MUST_CHECK bool front_shards_write(const struct regression *regression, const struct pareto_front *front,
                                   uint64_t run, const char *path, struct error *error);

/* The shards of the exact method add up to one search. Those of the default one only pool their formulas. */
MUST_CHECK bool front_shards_merge(const struct regression *regression, bool exact, uint64_t run,
                                   struct pareto_front *front, struct error *error);

#endif
