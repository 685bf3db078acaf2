/*
 * The hulls of two trees already agree on each variable. What a common completion adds is that they agree on
 * pairs of variables, so the groups to merge are those whose good faces hang on the same pairs. They are
 * merged greedily, by that similarity against a low power of their sizes, which did best in trials.
 */
#include "convex/common_completion.h"

#include "base/hash_u64.h"
#include "base/heap.h"
#include "convex/completion.h"
#include "convex/face_budget.h"
#include "model/linear/program.h"

enum {
    BATCH = 512,          /* blocks among which all pairs are compared */
    MOST_SIDES = 16,      /* of a face, that count towards its pairs */
    LARGEST_GROUP = 8192, /* in faces; the hull's rows grow with the square */
};

struct group {
    struct completion completion; /* empty once it is part of another */
    entry_list weights;           /* by pair of simplices */
    bool merged;
};

struct grouping {
    struct rewriter *rewriter;
    struct multilinear_set set;
    VECTOR(struct group) groups;
    struct hash_u64 pairs;
    binary_heap queue;
    size_t faces; /* that may still be added */
};

static double size_of(const struct group *group)
{
    return (double)group->completion.faces.list.count;
}

static double term_sum(const struct rewriter *rewriter, uint32_t term)
{
    double sum = 0;
    for (size_t k = 0; k < term_block(rewriter, term)->targets.count; k++)
        sum += term_values(rewriter, term)[k];
    return rewriter->model->maximize ? sum : -sum;
}

static void weigh_pairs(struct grouping *grouping, struct group *group)
{
    const struct faces *faces = &group->completion.faces;
    double mean = 0;
    EACH (face, faces->list)
        mean += term_sum(grouping->rewriter, face->source) / size_of(group);
    EACH (face, faces->list) {
        const struct side *sides = face_sides(faces, face);
        double weight = fmax(term_sum(grouping->rewriter, face->source) - mean, 0) / face->side_count;
        for (uint32_t i = 0; i < MIN(face->side_count, MOST_SIDES); i++) {
            for (uint32_t j = 0; j < i; j++) {
                uint64_t key = key_of_pair(sides[i].variable, sides[j].variable);
                PUSH(group->weights,
                     (struct entry){hash_u64_add(&grouping->pairs, key, (uint32_t)grouping->pairs.count),
                                    weight});
            }
        }
    }
    entries_merge(&group->weights);
}

static double similarity(const entry_list *a, const entry_list *b)
{
    double sum = 0;
    for (size_t i = 0, j = 0; i < a->count && j < b->count;) {
        int order = COMPARE(a->items[i].index, b->items[j].index);
        sum += order ? 0 : fmin(a->items[i].value, b->items[j].value);
        i += order <= 0, j += order >= 0;
    }
    return sum;
}

static void add_group(struct grouping *grouping, struct group group)
{
    uint32_t number = (uint32_t)grouping->groups.count;
    PUSH(grouping->groups, group);
    for (uint32_t other = 0; other < number; other++) {
        const struct group *partner = &grouping->groups.items[other];
        double gain = size_of(partner) > 0 ? similarity(&group.weights, &partner->weights) : 0;
        if (size_of(partner) > 0)
            heap_push(
                &grouping->queue,
                (struct heap_item){-gain / pow(size_of(&group) * size_of(partner), 0.25), other, number});
    }
}

static void start_groups(struct grouping *grouping)
{
    const struct faces *faces = &grouping->set.faces;
    for (const struct face *face = faces->list.items, *end = face + faces->list.count; face != end;) {
        struct group group = {0};
        const struct block *block = term_block(grouping->rewriter, face->source);
        for (; face != end && term_block(grouping->rewriter, face->source) == block; face++) {
            faces_copy(&group.completion.faces, faces, face);
            lists_add(&group.completion.holders, (struct indices){&face->source, 1});
        }
        weigh_pairs(grouping, &group);
        add_group(grouping, group);
    }
}

/* Returns the work that it took. */
static double try_merge(struct grouping *grouping, struct group *a, struct group *b)
{
    double work = size_of(a) * size_of(b);
    size_t freed = (size_t)(a->merged * size_of(a) + b->merged * size_of(b));
    size_t most = MIN(grouping->faces + freed, LARGEST_GROUP);
    struct group both = {.merged = true};
    if (work == 0 || size_of(a) + size_of(b) > 2 * (double)most || work > 64.0 * LARGEST_GROUP ||
        !completion_meet(&both.completion, &a->completion, &b->completion, most))
        return fmin(work, 8 * (double)most);
    grouping->faces = grouping->faces + freed - both.completion.faces.list.count;
    for (struct group *part = a; part; part = part == a ? b : NULL) {
        EACH (weight, part->weights)
            PUSH(both.weights, *weight);
        completion_free(&part->completion);
    }
    entries_merge(&both.weights);
    add_group(grouping, both);
    return work;
}

/* Returns the faces that it wrote. */
static size_t merge_batch(struct rewriter *rewriter, struct indices terms, size_t most)
{
    struct grouping grouping = {rewriter, .faces = most};
    multilinear_set_build(&grouping.set, rewriter, terms);
    start_groups(&grouping);
    for (double work = 1e6 + 200 * (double)most; grouping.queue.count && work > 0;) {
        struct heap_item pair = heap_pop(&grouping.queue);
        work -= try_merge(&grouping, &grouping.groups.items[pair.first], &grouping.groups.items[pair.second]);
    }
    EACH (group, grouping.groups) {
        if (group->merged && size_of(group) > 0)
            completion_write(&group->completion, rewriter, &grouping.set);
        completion_free(&group->completion);
        free(group->weights.items);
    }
    free(grouping.groups.items);
    free(grouping.queue.items);
    hash_u64_free(&grouping.pairs);
    multilinear_set_free(&grouping.set);
    return most - grouping.faces;
}

/* The terms of the next BATCH blocks. */
static struct indices next_batch(const struct rewriter *rewriter, struct indices *part)
{
    struct indices batch = {part->items, 0};
    for (size_t blocks = 0; blocks < BATCH && batch.count < part->count; blocks++)
        batch.count += rewriter_unit_end(rewriter, batch.items[batch.count]) - batch.items[batch.count];
    *part = (struct indices){part->items + batch.count, part->count - batch.count};
    return batch;
}

void common_completion_merge(struct model *model, long most_faces, const struct context *context)
{
    struct rewriter rewriter;
    rewriter_open(&rewriter, model, TERMS_PARTITIONS, context);
    struct lists parts = rewriter_parts(&rewriter, false);
    size_t faces = face_budget_for_tightening(&rewriter, most_faces), terms = parts.members.count;
    for (size_t p = 0; p < parts.ends.count; p++) {
        for (struct indices part = lists_at(&parts, p); part.count && terms;) {
            struct indices batch = next_batch(&rewriter, &part);
            faces -= merge_batch(&rewriter, batch, faces * batch.count / terms);
            terms -= batch.count;
        }
    }
    lists_free(&parts);
    rewriter_close(&rewriter);
}
