/* A list of names in which one is found as people retype it. An exact match always wins. */
#ifndef MOP_BASE_NAME_MATCHER_H
#define MOP_BASE_NAME_MATCHER_H

#include "base/hash_string.h"
#include "base/text.h"

/* What a look-up gives when several names match equally well. */
#define SEVERAL (NONE - 1)

/* Starts zeroed but for `labels`. It borrows the names, which must outlive it. */
struct name_matcher {
    /*
     * Spaces at the ends, and how accents are composed, never count. Between labels all else does; between
     * names, neither does letter case, a leading '#', or whether words are joined by spaces, '_' or '.'.
     */
    bool labels;
    text_list keys; /* one for each name */
    VECTOR(struct name_matcher_entry) entries;
    struct hash_string by_name, by_key;
};

/* Its index is the number of names added before it. */
void name_matcher_add(struct name_matcher *matcher, const char *name);

/* The index of `name`, NONE or SEVERAL. */
uint32_t name_matcher_find(const struct name_matcher *matcher, const char *name);

/* Whether a matcher of names that held one of these would find it by the other. */
bool names_match(const char *a, const char *b);

/* Whether some two names are told apart only by an exact match. */
static inline bool name_matcher_has_twins(const struct name_matcher *matcher)
{
    return matcher->by_key.count < matcher->keys.count;
}

void name_matcher_free(struct name_matcher *matcher);

#endif
