#include "base/hash_u64.h"

#include "base/memory.h"
#include "base/random.h"

struct key_slot {
    uint64_t key;
    uint32_t index; /* plus 1 */
};

static struct key_slot *slot_of(const struct keys *keys, uint64_t key)
{
    for (size_t i = random_mix(key);; i++) {
        struct key_slot *slot = &keys->slots[i & (keys->capacity - 1)];
        if (!slot->index || slot->key == key)
            return slot;
    }
}

uint32_t keys_find(const struct keys *keys, uint64_t key)
{
    return keys->count ? slot_of(keys, key)->index - 1 : NONE;
}

uint32_t keys_add(struct keys *keys, uint64_t key, uint32_t index)
{
    if (2 * keys->count >= keys->capacity) {
        struct keys old = *keys;
        keys->capacity = MAX(2 * old.capacity, 32);
        keys->slots = NEW(struct key_slot, keys->capacity);
        for (size_t i = 0; i < old.capacity; i++)
            if (old.slots[i].index)
                *slot_of(keys, old.slots[i].key) = old.slots[i];
        free(old.slots);
    }
    struct key_slot *slot = slot_of(keys, key);
    if (!slot->index) {
        *slot = (struct key_slot){key, index + 1};
        keys->count++;
    }
    return slot->index - 1;
}

void keys_free(struct keys *keys)
{
    free(keys->slots);
    *keys = (struct keys){0};
}
