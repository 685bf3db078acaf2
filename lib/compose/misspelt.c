#include "compose/misspelt.h"

#include <strings.h>

/* The first part that has each name, and the names that several have. */
struct name_index {
    struct hash_string owners, shared;
    VECTOR(const char *) learnt; /* the names of the parts with blocks */
};

static void index_names(struct name_index *index, const struct merge_part *part, const text_list *names,
                        uint32_t number)
{
    EACH (name, *names) {
        if (hash_string_find(&index->owners, *name) == NONE)
            hash_string_add(&index->owners, *name, number);
        else if (hash_string_find(&index->shared, *name) == NONE)
            hash_string_add(&index->shared, *name, number);
        if (part->model->blocks.count)
            PUSH(index->learnt, *name);
    }
}

/* x4 beside x3 is one more of a series. */
static bool differ_only_in_digits(const char *a, const char *b)
{
    static const char DIGITS[] = "0123456789";
    for (;; a++, b++) {
        a += strspn(a, DIGITS);
        b += strspn(b, DIGITS);
        if (*a != *b || !*a)
            return *a == *b;
    }
}

/* Short names are all near each other, so they count only if letter case is all that differs. */
static const char *near_miss(const struct name_index *index, const struct merge_part *part, const char *name)
{
    enum { SHORTEST = 4 };
    struct suggestion suggestion = {.word = name};
    EACH (candidate, index->learnt)
        if (hash_string_find(&part->model->variable_index, *candidate) == NONE &&
            !differ_only_in_digits(name, *candidate) &&
            (strlen(name) >= SHORTEST || strcasecmp(name, *candidate) == 0))
            suggestion_offer(&suggestion, *candidate);
    return suggestion.best;
}

static bool check_part(const struct name_index *index, const struct merge_part *part,
                       const struct context *context, struct error *error)
{
    bool has_objective = part->model->objective.terms.count > 0;
    const char *first = NULL;
    size_t unshared = 0;
    for (size_t v = 0; v < part->variables.count; v++) {
        const char *name = part->variables.items[v];
        if (hash_string_find(&index->shared, name) != NONE ||
            !variable_is_shown(&part->model->variables.items[v]))
            continue;
        const char *meant = near_miss(index, part, name);
        if (meant && !has_objective)
            return fail_at(error, part->source, 0,
                           "no other input has '%s'; did you mean '%s'? If it is new, declare it with --var",
                           name, meant);
        if (meant) {
            notice(context, NOTICE_WARNING, "%s: no other input has '%s'; did you mean '%s'?", part->source,
                   name, meant);
            return true;
        }
        first = unshared++ ? first : name;
    }
    if (unshared && !has_objective)
        notice(context, NOTICE_WARNING,
               "%s: no other input has %zu of its variables, such as '%s'; they are new", part->source,
               unshared, first);
    return true;
}

bool misspelt_check(const struct merge_part *parts, size_t count, const struct context *context,
                    struct error *error)
{
    struct name_index index = {0};
    for (uint32_t i = 0; i < count; i++) {
        index_names(&index, &parts[i], &parts[i].variables, i);
        index_names(&index, &parts[i], &parts[i].outputs, i);
    }
    bool ok = true;
    for (size_t i = 0; ok && index.learnt.count && i < count; i++)
        if (!parts[i].model->blocks.count && parts[i].model->constraints.count)
            ok = check_part(&index, &parts[i], context, error);
    hash_string_free(&index.owners);
    hash_string_free(&index.shared);
    free(index.learnt.items);
    return ok;
}
