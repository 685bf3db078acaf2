/* A list of names in which one is found as people retype it. An exact match always wins. */
#ifndef MOP_BASE_NAME_MATCHER_H
#define MOP_BASE_NAME_MATCHER_H

#include "base/hash_string.h"
#include "base/text.h"

/* What a look-up gives when several names match equally well. */
#define SEVERAL (NONE - 1)

/* Starts zeroed but for `labels`. It borrows the names, which must outlive it. */
struct lexicon {
    /*
     * Spaces at the ends, and how accents are composed, never count. Between labels all else does; between
     * names, neither does letter case, a leading '#', or whether words are joined by spaces, '_' or '.'.
     */
    bool labels;
    text_list keys; /* one for each name */
    VECTOR(struct lexicon_entry) entries;
    struct names by_name, by_key;
};

/* Its index is the number of names added before it. */
void lexicon_add(struct lexicon *lexicon, const char *name);

/* The index of `name`, NONE or SEVERAL. */
uint32_t lexicon_find(const struct lexicon *lexicon, const char *name);

/* Whether a lexicon of names that held one of these would find it by the other. */
bool lexicon_names_match(const char *a, const char *b);

/* Whether some two names are told apart only by an exact match. */
static inline bool lexicon_has_twins(const struct lexicon *lexicon)
{
    return lexicon->by_key.count < lexicon->keys.count;
}

void lexicon_free(struct lexicon *lexicon);

#endif
