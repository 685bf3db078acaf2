#include "base/hash_u64.h"

#include "base/memory.h"
#include "base/random.h"

struct hash_u64_slot {
    uint64_t key;
    uint32_t index; /* plus 1 */
};

static struct hash_u64_slot *slot_of(const struct hash_u64 *keys, uint64_t key)
{
    for (size_t i = random_mix(key);; i++) {
        struct hash_u64_slot *slot = &keys->slots[i & (keys->capacity - 1)];
        if (!slot->index || slot->key == key)
            return slot;
    }
}

uint32_t hash_u64_find(const struct hash_u64 *keys, uint64_t key)
{
    return keys->count ? slot_of(keys, key)->index - 1 : NONE;
}

uint32_t hash_u64_add(struct hash_u64 *keys, uint64_t key, uint32_t index)
{
    if (2 * keys->count >= keys->capacity) {
        struct hash_u64 old = *keys;
        keys->capacity = MAX(2 * old.capacity, 32);
        keys->slots = NEW(struct hash_u64_slot, keys->capacity);
        for (size_t i = 0; i < old.capacity; i++)
            if (old.slots[i].index)
                *slot_of(keys, old.slots[i].key) = old.slots[i];
        free(old.slots);
    }
    struct hash_u64_slot *slot = slot_of(keys, key);
    if (!slot->index) {
        *slot = (struct hash_u64_slot){key, index + 1};
        keys->count++;
    }
    return slot->index - 1;
}

void hash_u64_free(struct hash_u64 *keys)
{
    free(keys->slots);
    *keys = (struct hash_u64){0};
}
