#include "compose/misspelt.h"

#include <strings.h>

#include "base/context.h"

/* The first part that has each name, and the names that several have. */
struct census {
    struct hash_string owners, shared;
    VECTOR(const char *) learnt; /* the names of the parts with blocks */
};

static void enrol(struct census *census, const struct merge_part *part, const text_list *names,
                  uint32_t index)
{
    EACH (name, *names) {
        if (hash_string_find(&census->owners, *name) == NONE)
            hash_string_add(&census->owners, *name, index);
        else if (hash_string_find(&census->shared, *name) == NONE)
            hash_string_add(&census->shared, *name, index);
        if (part->model->blocks.count)
            PUSH(census->learnt, *name);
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
static const char *near_miss(const struct census *census, const struct merge_part *part, const char *name)
{
    enum { SHORTEST = 4 };
    struct suggestion suggestion = {.word = name};
    EACH (candidate, census->learnt)
        if (hash_string_find(&part->model->variable_index, *candidate) == NONE &&
            !differ_only_in_digits(name, *candidate) &&
            (strlen(name) >= SHORTEST || strcasecmp(name, *candidate) == 0))
            suggestion_offer(&suggestion, *candidate);
    return suggestion.best;
}

static bool check_part(const struct census *census, const struct merge_part *part, struct error *error)
{
    bool has_objective = part->model->objective.terms.count > 0;
    const char *first = NULL;
    size_t misspelt = 0;
    for (size_t v = 0; v < part->variables.count; v++) {
        const char *name = part->variables.items[v];
        if (hash_string_find(&census->shared, name) != NONE ||
            !variable_is_shown(&part->model->variables.items[v]))
            continue;
        const char *meant = near_miss(census, part, name);
        if (meant && !has_objective)
            return fail_at(error, part->source, 0,
                           "no other input has '%s'; did you mean '%s'? If it is new, declare it with --var",
                           name, meant);
        if (meant) {
            notice(&process_context, NOTICE_WARNING, "%s: no other input has '%s'; did you mean '%s'?",
                   part->source, name, meant);
            return true;
        }
        first = misspelt++ ? first : name;
    }
    if (misspelt && !has_objective)
        notice(&process_context, NOTICE_WARNING,
               "%s: no other input has %zu of its variables, such as '%s'; they are new", part->source,
               misspelt, first);
    return true;
}

bool misspelt_check(const struct merge_part *parts, size_t count, struct error *error)
{
    struct census census = {0};
    for (uint32_t i = 0; i < count; i++) {
        enrol(&census, &parts[i], &parts[i].variables, i);
        enrol(&census, &parts[i], &parts[i].outputs, i);
    }
    bool ok = true;
    for (size_t i = 0; ok && census.learnt.count && i < count; i++)
        if (!parts[i].model->blocks.count && parts[i].model->constraints.count)
            ok = check_part(&census, &parts[i], error);
    hash_string_free(&census.owners);
    hash_string_free(&census.shared);
    free(census.learnt.items);
    return ok;
}
