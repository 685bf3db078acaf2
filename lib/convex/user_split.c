#include "convex/user_split.h"

#include "base/context.h"
#include "base/hash_u64.h"
#include "convex/block_writer.h"
#include "convex/completion.h"
#include "convex/face_budget.h"

struct user_split {
    struct rewriter rewriter;
    bool *inside; /* by variable */
    struct multilinear_set set;
    bool *crossing;               /* by face of the set */
    struct completion completion; /* of the factors; its holders are faces of the set */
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
static void gather_terms(struct user_split *split)
{
    const struct rewriter *rewriter = &split->rewriter;
    index_list terms = {0};
    split->crossing = NEW(bool, rewriter->owners.count);
    for (uint32_t first = 0, end = 0; first < rewriter->owners.count; first = end) {
        bool within = false, beyond = false;
        for (uint32_t last = rewriter_unit_end(rewriter, first); end < last; end++)
            EACH_SIDE (side, &rewriter->terms, &rewriter->terms.list.items[end])
                *(split->inside[side->variable] ? &within : &beyond) = true;
        for (uint32_t t = first; within && t < end; t++) {
            split->crossing[terms.count] = beyond;
            PUSH(terms, t);
        }
    }
    multilinear_set_build(&split->set, rewriter, INDICES_OF(terms));
    free(terms.items);
}

static void add_factor(const struct user_split *split, struct faces *to, const struct face *face, bool inside)
{
    EACH_SIDE (side, &split->set.faces, face)
        if (split->inside[split->set.simplices.items[side->variable].variable] == inside)
            faces_add_side(to, side->variable, side_cells(&split->set.faces, side));
}

static bool complete_factors(struct user_split *split, size_t most)
{
    struct faces factors = {0};
    for (uint32_t f = 0; f < split->set.faces.list.count; f++) {
        faces_add(&factors, f);
        add_factor(split, &factors, &split->set.faces.list.items[f], true);
    }
    bool fits = completion_find(&split->completion, &factors, &split->set.sizes, most);
    faces_free(&factors);
    return fits;
}

/* The sorted crossing faces that hold are a path in a trie, and the label is that of its end. */
static void find_labels(struct user_split *split)
{
    struct hash_u64 trie = {0}, labels = {0};
    index_list holding = {0};
    for (size_t f = 0; f < split->completion.faces.list.count; f++) {
        holding.count = 0;
        EACH (holder, lists_at(&split->completion.holders, f))
            if (split->crossing[*holder])
                PUSH(holding, *holder);
        indices_sort(&holding);
        uint32_t node = NONE;
        EACH (holder, holding)
            node = hash_u64_add(&trie, key_of_pair(node, *holder), (uint32_t)trie.count);
        PUSH(split->labels, hash_u64_add(&labels, node, (uint32_t)labels.count));
    }
    split->label_count = (uint32_t)labels.count;
    free(holding.items);
    hash_u64_free(&labels);
    hash_u64_free(&trie);
}

static void write_group(struct user_split *split, uint32_t derived)
{
    const struct faces *given = &split->set.faces, *made = &split->completion.faces;
    index_list closed = {0};
    for (size_t f = 0; f < given->list.count; f++)
        if (!split->crossing[f])
            PUSH(closed, given->list.items[f].source);
    struct block_writer writer;
    block_writer_open(&writer, &split->rewriter, &split->set, BLOCK_PARTITION, INDICES_OF(closed), derived);
    for (size_t f = 0; f < made->list.count; f++) {
        block_writer_add_sides(&writer, made, &made->list.items[f]);
        EACH (holder, lists_at(&split->completion.holders, f))
            if (!split->crossing[*holder])
                block_writer_add_term(&writer, given->list.items[*holder].source);
        block_writer_end_face(&writer, split->labels.items[f]);
    }
    block_writer_close(&writer);
    free(closed.items);
}

static void write_rest(struct user_split *split, uint32_t derived)
{
    const struct faces *given = &split->set.faces;
    uint32_t simplex = multilinear_set_add_simplex(&split->set, derived, split->label_count);
    struct lists pieces = lists_transpose(&split->completion.holders, given->list.count);
    struct faces rest = {0};
    index_list labels = {0};
    run_list runs = {0};
    for (size_t f = 0; f < given->list.count; f++) {
        if (!split->crossing[f])
            continue;
        labels.count = runs.count = 0;
        EACH (piece, lists_at(&pieces, f))
            PUSH(labels, split->labels.items[*piece]);
        indices_sort(&labels);
        EACH (label, labels)
            runs_add(&runs, 0, (struct run){*label, *label});
        faces_add(&rest, given->list.items[f].source);
        add_factor(split, &rest, &given->list.items[f], false);
        faces_add_side(&rest, simplex, cells_of(&runs));
    }
    block_writer_replace_terms(&split->rewriter, &split->set, &rest);
    free(runs.items);
    free(labels.items);
    faces_free(&rest);
    lists_free(&pieces);
}

/* Adds the faces that it writes to `*spent`. */
static void split_group(struct user_split *split, const char *group, long most_faces, size_t *spent)
{
    gather_terms(split);
    size_t allowed = face_budget_for_hull(&split->rewriter, most_faces).faces,
           most = allowed - MIN(allowed, *spent);
    if (!split->set.faces.list.count)
        return;
    if (!complete_factors(split, most)) {
        notice(split->rewriter.context, NOTICE_WARNING,
               "--split %.60s needs more than %zu faces, and is passed over; raise --max-faces", group, most);
        return;
    }
    find_labels(split);
    uint32_t derived =
        split->label_count > 1 ? rewriter_add_variable(&split->rewriter, split->label_count) : NONE;
    write_group(split, derived);
    write_rest(split, derived);
    *spent += split->completion.faces.list.count;
}

bool user_split_apply(struct model *model, const argument_list *groups, long most_faces,
                      const struct context *context, struct error *error)
{
    bool ok = true;
    size_t spent = 0;
    for (size_t g = 0; ok && g < groups->count; g++) {
        struct user_split split = {.inside = NEW(bool, model->variables.count)};
        ok = mark_group(model, groups->items[g], split.inside, error);
        if (ok) {
            rewriter_open(&split.rewriter, model, TERMS_ALL, context);
            split_group(&split, groups->items[g], most_faces, &spent);
            rewriter_close(&split.rewriter);
        }
        completion_free(&split.completion);
        multilinear_set_free(&split.set);
        free(split.labels.items);
        free(split.crossing);
        free(split.inside);
    }
    return ok;
}
