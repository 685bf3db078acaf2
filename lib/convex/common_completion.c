/*
 * The hulls of two trees already agree on each variable. What a common completion adds is that they agree on
 * pairs of variables, so the groups to merge are those whose good faces hang on the same pairs. They are
 * merged greedily, by that likeness against a low power of their sizes, which did best in trials.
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

struct fusion {
    struct workshop *workshop;
    struct family family;
    VECTOR(struct group) groups;
    struct hash_u64 pairs;
    binary_heap queue;
    size_t faces; /* that may still be added */
};

static double size_of(const struct group *group)
{
    return (double)group->completion.faces.list.count;
}

static double term_sum(const struct workshop *workshop, uint32_t term)
{
    double sum = 0;
    for (size_t k = 0; k < term_block(workshop, term)->targets.count; k++)
        sum += term_values(workshop, term)[k];
    return workshop->model->maximize ? sum : -sum;
}

static void weigh_pairs(struct fusion *fusion, struct group *group)
{
    const struct faces *faces = &group->completion.faces;
    double mean = 0;
    EACH (face, faces->list)
        mean += term_sum(fusion->workshop, face->source) / size_of(group);
    EACH (face, faces->list) {
        const struct side *sides = face_sides(faces, face);
        double weight = fmax(term_sum(fusion->workshop, face->source) - mean, 0) / face->side_count;
        for (uint32_t i = 0; i < MIN(face->side_count, MOST_SIDES); i++) {
            for (uint32_t j = 0; j < i; j++) {
                uint64_t key = key_of_pair(sides[i].variable, sides[j].variable);
                PUSH(
                    group->weights,
                    (struct entry){hash_u64_add(&fusion->pairs, key, (uint32_t)fusion->pairs.count), weight});
            }
        }
    }
    entries_merge(&group->weights);
}

static double likeness(const entry_list *a, const entry_list *b)
{
    double sum = 0;
    for (size_t i = 0, j = 0; i < a->count && j < b->count;) {
        int order = COMPARE(a->items[i].index, b->items[j].index);
        sum += order ? 0 : fmin(a->items[i].value, b->items[j].value);
        i += order <= 0, j += order >= 0;
    }
    return sum;
}

static void add_group(struct fusion *fusion, struct group group)
{
    uint32_t number = (uint32_t)fusion->groups.count;
    PUSH(fusion->groups, group);
    for (uint32_t other = 0; other < number; other++) {
        const struct group *partner = &fusion->groups.items[other];
        double gain = size_of(partner) > 0 ? likeness(&group.weights, &partner->weights) : 0;
        if (size_of(partner) > 0)
            heap_push(
                &fusion->queue,
                (struct heap_item){-gain / pow(size_of(&group) * size_of(partner), 0.25), other, number});
    }
}

static void start_groups(struct fusion *fusion)
{
    const struct faces *faces = &fusion->family.faces;
    for (const struct face *face = faces->list.items, *end = face + faces->list.count; face != end;) {
        struct group group = {0};
        const struct block *block = term_block(fusion->workshop, face->source);
        for (; face != end && term_block(fusion->workshop, face->source) == block; face++) {
            faces_copy(&group.completion.faces, faces, face);
            lists_add(&group.completion.holders, (struct indices){&face->source, 1});
        }
        weigh_pairs(fusion, &group);
        add_group(fusion, group);
    }
}

/* Returns the work that it took. */
static double try_merge(struct fusion *fusion, struct group *a, struct group *b)
{
    double work = size_of(a) * size_of(b);
    size_t freed = (size_t)(a->merged * size_of(a) + b->merged * size_of(b));
    size_t most = MIN(fusion->faces + freed, LARGEST_GROUP);
    struct group both = {.merged = true};
    if (work == 0 || size_of(a) + size_of(b) > 2 * (double)most || work > 64.0 * LARGEST_GROUP ||
        !completion_meet(&both.completion, &a->completion, &b->completion, most))
        return fmin(work, 8 * (double)most);
    fusion->faces = fusion->faces + freed - both.completion.faces.list.count;
    for (struct group *part = a; part; part = part == a ? b : NULL) {
        EACH (weight, part->weights)
            PUSH(both.weights, *weight);
        completion_free(&part->completion);
    }
    entries_merge(&both.weights);
    add_group(fusion, both);
    return work;
}

/* Returns the faces that it wrote. */
static size_t fuse_batch(struct workshop *workshop, struct indices terms, size_t most)
{
    struct fusion fusion = {workshop, .faces = most};
    family_build(&fusion.family, workshop, terms);
    start_groups(&fusion);
    for (double work = 1e6 + 200 * (double)most; fusion.queue.count && work > 0;) {
        struct heap_item pair = heap_pop(&fusion.queue);
        work -= try_merge(&fusion, &fusion.groups.items[pair.first], &fusion.groups.items[pair.second]);
    }
    EACH (group, fusion.groups) {
        if (group->merged && size_of(group) > 0)
            completion_write(&group->completion, workshop, &fusion.family);
        completion_free(&group->completion);
        free(group->weights.items);
    }
    free(fusion.groups.items);
    free(fusion.queue.items);
    hash_u64_free(&fusion.pairs);
    family_free(&fusion.family);
    return most - fusion.faces;
}

/* The terms of the next BATCH blocks. */
static struct indices next_batch(const struct workshop *workshop, struct indices *part)
{
    struct indices batch = {part->items, 0};
    for (size_t blocks = 0; blocks < BATCH && batch.count < part->count; blocks++)
        batch.count += workshop_unit_end(workshop, batch.items[batch.count]) - batch.items[batch.count];
    *part = (struct indices){part->items + batch.count, part->count - batch.count};
    return batch;
}

void fuse_blocks(struct model *model, long most_faces)
{
    struct workshop workshop;
    workshop_open(&workshop, model, STOCK_PARTITIONS);
    struct lists parts = workshop_parts(&workshop, false);
    size_t faces = budget_for_tightening(&workshop, most_faces), terms = parts.members.count;
    for (size_t p = 0; p < parts.ends.count; p++) {
        for (struct indices part = lists_at(&parts, p); part.count && terms;) {
            struct indices batch = next_batch(&workshop, &part);
            faces -= fuse_batch(&workshop, batch, faces * batch.count / terms);
            terms -= batch.count;
        }
    }
    lists_free(&parts);
    workshop_close(&workshop);
}
