/* A hash table from names to indices. It borrows its keys, which must outlive it. Starts zeroed. */
#ifndef MOP_BASE_HASH_STRING_H
#define MOP_BASE_HASH_STRING_H

#include <stddef.h>
#include <stdint.h>

#include "base/base.h"

struct hash_string {
    struct hash_string_slot *slots;
    size_t count, capacity;
};

uint32_t hash_string_find(const struct hash_string *names, const char *name);

/* `name` must not be there yet. */
void hash_string_add(struct hash_string *names, const char *name, uint32_t index);

void hash_string_free(struct hash_string *names);

#endif
