#include "base/name_matcher.h"

#include <utf8proc.h>

/* Whether a later name is the same, or has the same key. */
struct lexicon_entry {
    bool repeated, resembled;
};

static char *normalise(const char *name, bool labels)
{
    int options = UTF8PROC_NULLTERM | UTF8PROC_STABLE | UTF8PROC_COMPOSE;
    if (!labels)
        options |= UTF8PROC_COMPAT | UTF8PROC_CASEFOLD | UTF8PROC_IGNORE;
    utf8proc_uint8_t *normal = NULL;
    if (utf8proc_map((const utf8proc_uint8_t *)name, 0, &normal, (utf8proc_option_t)options) < 0)
        return text_copy(name);
    return (char *)normal;
}

static char *key_of(const char *name, bool labels)
{
    char *key = normalise(name, labels), *to = key;
    const char *at = key + strspn(key, labels ? " \t" : " \t\r\n#");
    const char *end = at + strlen(at);
    while (end > at && strchr(" \t\r\n", end[-1]))
        end--;
    while (at < end) {
        size_t gap = labels ? 0 : strspn(at, " \t\r\n_.");
        *to++ = (char)(gap ? ' ' : *at);
        at += MAX(gap, 1);
    }
    *to = '\0';
    return key;
}

void lexicon_add(struct lexicon *lexicon, const char *name)
{
    uint32_t index = (uint32_t)lexicon->keys.count;
    PUSH(lexicon->keys, key_of(name, lexicon->labels));
    PUSH(lexicon->entries, (struct lexicon_entry){0});

    uint32_t same = names_find(&lexicon->by_name, name);
    if (same == NONE)
        names_add(&lexicon->by_name, name, index);
    else
        lexicon->entries.items[same].repeated = true;
    uint32_t alike = names_find(&lexicon->by_key, LAST(lexicon->keys));
    if (alike == NONE)
        names_add(&lexicon->by_key, LAST(lexicon->keys), index);
    else
        lexicon->entries.items[alike].resembled = true;
}

uint32_t lexicon_find(const struct lexicon *lexicon, const char *name)
{
    uint32_t index = names_find(&lexicon->by_name, name);
    if (index != NONE)
        return lexicon->entries.items[index].repeated ? SEVERAL : index;
    char *key = key_of(name, lexicon->labels);
    index = *key ? names_find(&lexicon->by_key, key) : NONE;
    free(key);
    return index != NONE && lexicon->entries.items[index].resembled ? SEVERAL : index;
}

bool lexicon_names_match(const char *a, const char *b)
{
    char *first = key_of(a, false), *second = key_of(b, false);
    bool match = text_equal(first, second);
    free(first);
    free(second);
    return match;
}

void lexicon_free(struct lexicon *lexicon)
{
    text_list_free(&lexicon->keys);
    free(lexicon->entries.items);
    names_free(&lexicon->by_name);
    names_free(&lexicon->by_key);
}
