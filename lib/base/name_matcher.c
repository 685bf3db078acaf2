#include "base/name_matcher.h"

#include <utf8proc.h>

/* Whether a later name is the same, or has the same key. */
struct name_matcher_entry {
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

void name_matcher_add(struct name_matcher *matcher, const char *name)
{
    uint32_t index = (uint32_t)matcher->keys.count;
    PUSH(matcher->keys, key_of(name, matcher->labels));
    PUSH(matcher->entries, (struct name_matcher_entry){0});

    uint32_t same = hash_string_find(&matcher->by_name, name);
    if (same == NONE)
        hash_string_add(&matcher->by_name, name, index);
    else
        matcher->entries.items[same].repeated = true;
    uint32_t alike = hash_string_find(&matcher->by_key, LAST(matcher->keys));
    if (alike == NONE)
        hash_string_add(&matcher->by_key, LAST(matcher->keys), index);
    else
        matcher->entries.items[alike].resembled = true;
}

uint32_t name_matcher_find(const struct name_matcher *matcher, const char *name)
{
    uint32_t index = hash_string_find(&matcher->by_name, name);
    if (index != NONE)
        return matcher->entries.items[index].repeated ? SEVERAL : index;
    char *key = key_of(name, matcher->labels);
    index = *key ? hash_string_find(&matcher->by_key, key) : NONE;
    free(key);
    return index != NONE && matcher->entries.items[index].resembled ? SEVERAL : index;
}

bool names_match(const char *a, const char *b)
{
    char *first = key_of(a, false), *second = key_of(b, false);
    bool match = text_equal(first, second);
    free(first);
    free(second);
    return match;
}

void name_matcher_free(struct name_matcher *matcher)
{
    text_list_free(&matcher->keys);
    free(matcher->entries.items);
    hash_string_free(&matcher->by_name);
    hash_string_free(&matcher->by_key);
}
