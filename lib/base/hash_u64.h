/* A hash table from 64-bit keys to indices. Starts zeroed. */
#ifndef MOP_BASE_HASH_U64_H
#define MOP_BASE_HASH_U64_H

#include "base/base.h"

struct hash_u64 {
    struct hash_u64_slot *slots;
    size_t count, capacity;
};

static inline uint64_t key_of_pair(uint32_t first, uint32_t second)
{
    return (uint64_t)first << 32 | second;
}

/* NONE if the key is not there. */
uint32_t hash_u64_find(const struct hash_u64 *keys, uint64_t key);

/* Returns the index that the key has, after giving it `index` if it had none. */
uint32_t hash_u64_add(struct hash_u64 *keys, uint64_t key, uint32_t index);

/* Leaves it empty. */
void hash_u64_free(struct hash_u64 *keys);

#endif
