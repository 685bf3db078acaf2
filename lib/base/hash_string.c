#include "base/hash_string.h"

#include "base/text.h"

struct hash_string_slot {
    const char *name;
    uint32_t index;
};

/* The slot that holds `name`, or the empty one where it belongs: FNV-1a, and linear probing. */
static struct hash_string_slot *slot_of(const struct hash_string *names, const char *name)
{
    uint64_t hash = UINT64_C(0xCBF29CE484222325);
    for (const char *at = name; *at; at++)
        hash = (hash ^ (unsigned char)*at) * UINT64_C(0x100000001B3);
    for (size_t i = hash ^ hash >> 32;; i++) {
        struct hash_string_slot *slot = &names->slots[i & (names->capacity - 1)];
        if (!slot->name || text_equal(slot->name, name))
            return slot;
    }
}

uint32_t hash_string_find(const struct hash_string *names, const char *name)
{
    const struct hash_string_slot *slot = names->count ? slot_of(names, name) : NULL;
    return slot && slot->name ? slot->index : NONE;
}

void hash_string_add(struct hash_string *names, const char *name, uint32_t index)
{
    if (2 * names->count >= names->capacity) {
        struct hash_string old = *names;
        names->capacity = MAX(2 * old.capacity, 8);
        names->slots = NEW(struct hash_string_slot, names->capacity);
        for (size_t i = 0; i < old.capacity; i++)
            if (old.slots[i].name)
                *slot_of(names, old.slots[i].name) = old.slots[i];
        free(old.slots);
    }
    *slot_of(names, name) = (struct hash_string_slot){name, index};
    names->count++;
}

void hash_string_free(struct hash_string *names)
{
    free(names->slots);
    *names = (struct hash_string){0};
}
