/*
 * Divides a branch and bound among processes that do not talk to each other, by a deterministic ramp-up. All
 * shards start alike, and search on until there are enough open nodes for each. Then each keeps its own.
 */
#ifndef MOP_SEARCH_SHARD_SPLIT_H
#define MOP_SEARCH_SHARD_SPLIT_H

#include "search/search.h"

/*
 * Leaves this shard's nodes in the queue. `expand` searches a little further, in a way that depends on
 * neither the threads nor the clock, and returns to the queue all that it leaves open.
 */
struct shard_split search_split(struct search *search, void (*expand)(void *engine), void *engine);

#endif
