#include "base/hash_string.h"

#include "base/text.h"

struct name_slot {
    const char *name;
    uint32_t index;
};

/* The slot that holds `name`, or the empty one where it belongs: FNV-1a, and linear probing. */
static struct name_slot *slot_of(const struct names *names, const char *name)
{
    uint64_t hash = UINT64_C(0xCBF29CE484222325);
    for (const char *at = name; *at; at++)
        hash = (hash ^ (unsigned char)*at) * UINT64_C(0x100000001B3);
    for (size_t i = hash ^ hash >> 32;; i++) {
        struct name_slot *slot = &names->slots[i & (names->capacity - 1)];
        if (!slot->name || text_equal(slot->name, name))
            return slot;
    }
}

uint32_t names_find(const struct names *names, const char *name)
{
    const struct name_slot *slot = names->count ? slot_of(names, name) : NULL;
    return slot && slot->name ? slot->index : NONE;
}

void names_add(struct names *names, const char *name, uint32_t index)
{
    if (2 * names->count >= names->capacity) {
        struct names old = *names;
        names->capacity = MAX(2 * old.capacity, 8);
        names->slots = NEW(struct name_slot, names->capacity);
        for (size_t i = 0; i < old.capacity; i++)
            if (old.slots[i].name)
                *slot_of(names, old.slots[i].name) = old.slots[i];
        free(old.slots);
    }
    *slot_of(names, name) = (struct name_slot){name, index};
    names->count++;
}

void names_free(struct names *names)
{
    free(names->slots);
    *names = (struct names){0};
}
