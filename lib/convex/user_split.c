#include "convex/user_split.h"

#include "base/context.h"
#include "base/hash_u64.h"
#include "convex/block_writer.h"
#include "convex/completion.h"
#include "convex/face_budget.h"

struct separation {
    struct workshop workshop;
    bool *inside; /* by variable */
    struct family family;
    bool *crossing;               /* by face of the family */
    struct completion completion; /* of the factors; its holders are faces of the family */
    index_list labels;            /* by face of the completion */
    uint32_t label_count;
};

static bool mark_variable(const struct model *model, const char *name, bool *inside, struct error *error)
{
    uint32_t variable = hash_string_find(&model->variable_index, name);
    if (variable != NONE)
        return inside[variable] = true;
    struct suggestion suggestion = {.word = name};
    EACH (candidate, model->variables)
        suggestion_offer(&suggestion, candidate->name);
    return fail_as(error, FAULT_USAGE, "--split: no variable is called '%s'; %s", name,
                   suggestion_advice(&suggestion, "'mopinfo --variables' lists them"));
}

/* A whole argument that is a name is not split at its commas. */
static bool mark_group(const struct model *model, const char *group, bool *inside, struct error *error)
{
    if (hash_string_find(&model->variable_index, group) != NONE)
        return mark_variable(model, group, inside, error);
    char *names = text_copy(group), *rest = names;
    bool ok = true;
    while (ok && rest)
        ok = mark_variable(model, text_next_field(&rest, ','), inside, error);
    free(names);
    return ok;
}

/*
 * Lists the terms of the units that test the group, and says for each whether its unit reaches beyond it. A
 * tree that does keeps all its leaves, so that it stays a partition.
 */
static void gather_terms(struct separation *work)
{
    const struct workshop *workshop = &work->workshop;
    index_list terms = {0};
    work->crossing = NEW(bool, workshop->owners.count);
    for (uint32_t first = 0, end = 0; first < workshop->owners.count; first = end) {
        bool within = false, beyond = false;
        for (uint32_t last = workshop_unit_end(workshop, first); end < last; end++)
            EACH_SIDE (side, &workshop->terms, &workshop->terms.list.items[end])
                *(work->inside[side->variable] ? &within : &beyond) = true;
        for (uint32_t t = first; within && t < end; t++) {
            work->crossing[terms.count] = beyond;
            PUSH(terms, t);
        }
    }
    family_build(&work->family, workshop, INDICES_OF(terms));
    free(terms.items);
}

static void add_factor(const struct separation *work, struct faces *to, const struct face *face, bool inside)
{
    EACH_SIDE (side, &work->family.faces, face)
        if (work->inside[work->family.simplices.items[side->variable].variable] == inside)
            faces_add_side(to, side->variable, side_cells(&work->family.faces, side));
}

static bool complete_factors(struct separation *work, size_t most)
{
    struct faces factors = {0};
    for (uint32_t f = 0; f < work->family.faces.list.count; f++) {
        faces_add(&factors, f);
        add_factor(work, &factors, &work->family.faces.list.items[f], true);
    }
    bool fits = completion_find(&work->completion, &factors, &work->family.sizes, most);
    faces_free(&factors);
    return fits;
}

/* The sorted crossing faces that hold are a path in a trie, and the label is that of its end. */
static void find_labels(struct separation *work)
{
    struct hash_u64 trie = {0}, labels = {0};
    index_list holding = {0};
    for (size_t f = 0; f < work->completion.faces.list.count; f++) {
        holding.count = 0;
        EACH (holder, lists_at(&work->completion.holders, f))
            if (work->crossing[*holder])
                PUSH(holding, *holder);
        indices_sort(&holding);
        uint32_t node = NONE;
        EACH (holder, holding)
            node = hash_u64_add(&trie, key_of_pair(node, *holder), (uint32_t)trie.count);
        PUSH(work->labels, hash_u64_add(&labels, node, (uint32_t)labels.count));
    }
    work->label_count = (uint32_t)labels.count;
    free(holding.items);
    hash_u64_free(&labels);
    hash_u64_free(&trie);
}

static void write_group(struct separation *work, uint32_t derived)
{
    const struct faces *given = &work->family.faces, *made = &work->completion.faces;
    index_list closed = {0};
    for (size_t f = 0; f < given->list.count; f++)
        if (!work->crossing[f])
            PUSH(closed, given->list.items[f].source);
    struct scribe scribe;
    scribe_open(&scribe, &work->workshop, &work->family, BLOCK_PARTITION, INDICES_OF(closed), derived);
    for (size_t f = 0; f < made->list.count; f++) {
        scribe_sides(&scribe, made, &made->list.items[f]);
        EACH (holder, lists_at(&work->completion.holders, f))
            if (!work->crossing[*holder])
                scribe_credit(&scribe, given->list.items[*holder].source);
        scribe_end_face(&scribe, work->labels.items[f]);
    }
    scribe_close(&scribe);
    free(closed.items);
}

static void write_rest(struct separation *work, uint32_t derived)
{
    const struct faces *given = &work->family.faces;
    uint32_t simplex = family_add_simplex(&work->family, derived, work->label_count);
    struct lists pieces = lists_transpose(&work->completion.holders, given->list.count);
    struct faces rest = {0};
    index_list labels = {0};
    run_list runs = {0};
    for (size_t f = 0; f < given->list.count; f++) {
        if (!work->crossing[f])
            continue;
        labels.count = runs.count = 0;
        EACH (piece, lists_at(&pieces, f))
            PUSH(labels, work->labels.items[*piece]);
        indices_sort(&labels);
        EACH (label, labels)
            runs_add(&runs, 0, (struct run){*label, *label});
        faces_add(&rest, given->list.items[f].source);
        add_factor(work, &rest, &given->list.items[f], false);
        faces_add_side(&rest, simplex, cells_of(&runs));
    }
    scribe_terms(&work->workshop, &work->family, &rest);
    free(runs.items);
    free(labels.items);
    faces_free(&rest);
    lists_free(&pieces);
}

/* Adds the faces that it writes to `*spent`. */
static void separate(struct separation *work, const char *group, long most_faces, size_t *spent)
{
    gather_terms(work);
    size_t allowed = budget_for_hull(&work->workshop, most_faces).faces,
           most = allowed - MIN(allowed, *spent);
    if (!work->family.faces.list.count)
        return;
    if (!complete_factors(work, most)) {
        notice(&process_context, NOTICE_WARNING,
               "--split %.60s needs more than %zu faces, and is passed over; raise --max-faces", group, most);
        return;
    }
    find_labels(work);
    uint32_t derived =
        work->label_count > 1 ? workshop_add_variable(&work->workshop, work->label_count) : NONE;
    write_group(work, derived);
    write_rest(work, derived);
    *spent += work->completion.faces.list.count;
}

bool separate_groups(struct model *model, const argument_list *groups, long most_faces, struct error *error)
{
    bool ok = true;
    size_t spent = 0;
    for (size_t g = 0; ok && g < groups->count; g++) {
        struct separation work = {.inside = NEW(bool, model->variables.count)};
        ok = mark_group(model, groups->items[g], work.inside, error);
        if (ok) {
            workshop_open(&work.workshop, model, STOCK_ALL);
            separate(&work, groups->items[g], most_faces, &spent);
            workshop_close(&work.workshop);
        }
        completion_free(&work.completion);
        family_free(&work.family);
        free(work.labels.items);
        free(work.crossing);
        free(work.inside);
    }
    return ok;
}
