#include "symreg/formula/identifier.h"

#include <utf8proc.h>

#include "base/name_matcher.h"
#include "symreg/formula/operator.h"

static const char RESERVED[] =
    "False None True and as assert async await break class continue def del elif else "
    "except finally for from global if import in is lambda nonlocal not or pass pi "
    "raise return try while with yield";

bool identifier_among(const char *word, const char *words)
{
    size_t length = strlen(word);
    for (const char *at = words; length && (at = strstr(at, word)); at += length)
        if ((at == words || at[-1] == ' ') && (!at[length] || at[length] == ' '))
            return true;
    return false;
}

/* The length of the first character, if it may stand in an identifier; otherwise 0. */
static size_t letter_length(const char *text, bool first)
{
    utf8proc_int32_t code = 0;
    utf8proc_ssize_t length = utf8proc_iterate((const utf8proc_uint8_t *)text, -1, &code);
    if (length <= 0)
        return 0;
    utf8proc_category_t kind = utf8proc_category(code);
    bool letter = code == '_' || (kind >= UTF8PROC_CATEGORY_LU && kind <= UTF8PROC_CATEGORY_LO);
    bool follower =
        kind == UTF8PROC_CATEGORY_ND || kind == UTF8PROC_CATEGORY_MN || kind == UTF8PROC_CATEGORY_MC;
    return letter || (follower && !first) ? (size_t)length : 0;
}

size_t identifier_length(const char *text)
{
    size_t length = 0;
    for (size_t step; (step = letter_length(text + length, length == 0));)
        length += step;
    return length;
}

char *identifier_normalise(const char *text)
{
    char *normal = (char *)utf8proc_NFKC((const utf8proc_uint8_t *)text);
    return normal ? normal : text_copy(text);
}

static char *respell(const char *heading)
{
    char *normal = identifier_normalise(heading), *name = NEW(char, strlen(normal) + 2), *end = name;
    bool gap = false;
    for (const char *at = normal; *at;) {
        size_t length = letter_length(at, false);
        if (length && (end == name ? !letter_length(at, true) : gap))
            *end++ = '_';
        memcpy(end, at, length);
        end += length;
        gap = !length;
        at += MAX(length, 1);
    }
    if (end == name)
        *end = 'x';
    free(normal);
    return name;
}

static bool is_taken(const struct hash_string *taken, const char *name)
{
    enum op op = op_find(name);
    return (op >= OP_SQRT && op < OP_COUNT) || identifier_among(name, RESERVED) ||
           hash_string_find(taken, name) != NONE;
}

text_list identifiers_for(const text_list *headings)
{
    text_list list = {0};
    struct hash_string taken = {0};
    EACH (heading, *headings) {
        PUSH(list, respell(*heading));
        if (text_equal(LAST(list), *heading) && !is_taken(&taken, *heading))
            hash_string_add(&taken, LAST(list), (uint32_t)list.count - 1);
    }
    for (uint32_t k = 0; k < list.count; k++) {
        if (hash_string_find(&taken, list.items[k]) == k)
            continue;
        char *stem = list.items[k], *name = text_copy(stem);
        for (uint32_t attempt = 0; is_taken(&taken, name); attempt++) {
            free(name);
            name = attempt ? text_format("%s_%u", stem, k + attempt) : text_format("%s_", stem);
        }
        free(stem);
        list.items[k] = name;
        hash_string_add(&taken, name, k);
    }
    hash_string_free(&taken);
    return list;
}

bool identifier_matches(const char *identifier, const char *name)
{
    char *stem = text_copy_part(identifier, strlen(identifier) - text_ends(identifier, "_"));
    bool match = names_match(identifier, name) || names_match(stem, name);
    free(stem);
    return match;
}

uint32_t identifier_find(const text_list *identifiers, const char *name, uint32_t start)
{
    for (uint32_t k = start; k < identifiers->count; k++)
        if (identifier_matches(identifiers->items[k], name))
            return k;
    return NONE;
}

bool identifier_check_unique(const text_list *identifiers, const char *name, const char *source,
                             struct error *error)
{
    uint32_t first = identifier_find(identifiers, name, 0);
    uint32_t second = first == NONE ? NONE : identifier_find(identifiers, name, first + 1);
    return second == NONE ||
           fail(error, "%s: '%.60s' may be the column '%.60s' or '%.60s'; spell one exactly", source, name,
                identifiers->items[first], identifiers->items[second]);
}
