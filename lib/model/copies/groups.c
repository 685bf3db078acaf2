#include "model/copies/groups.h"

#include "base/hash_u64.h"

enum { MOST_CANDIDATES = 8 };

/* A feature is a variable, or a few that rows tie to each other. They are numbered as they are met. */
struct grouping {
    const struct copies *copies;
    const entry_list *outputs;
    struct lists features; /* by place */
    struct lists readers;  /* by feature: places */
    uint32_t *leaders;     /* by place; NONE while it is in no group */
};

static uint32_t least_tied(const struct copies *copies, uint32_t variable)
{
    uint32_t least = variable;
    EACH (row, copies->doubletons[variable])
        least = MIN(least, row->variable);
    return least;
}

static void list_features(struct grouping *grouping)
{
    struct hash_u64 numbers = {0};
    index_list own = {0};
    EACH (output, *grouping->outputs) {
        own.count = 0;
        EACH (v, lists_at(&grouping->copies->tested, output->index))
            PUSH(own, hash_u64_add(&numbers, least_tied(grouping->copies, *v), (uint32_t)numbers.count));
        indices_sort(&own);
        lists_add(&grouping->features, INDICES_OF(own));
    }
    grouping->readers = lists_transpose(&grouping->features, numbers.count);
    hash_u64_free(&numbers);
    free(own.items);
}

static size_t count_common(struct indices a, struct indices b)
{
    size_t common = 0;
    for (size_t i = 0, j = 0; i < a.count && j < b.count;) {
        int order = COMPARE(a.items[i], b.items[j]);
        common += order == 0, i += order <= 0, j += order >= 0;
    }
    return common;
}

/* The outputs that test the rarest of the features that this one shares. */
static struct indices candidates_for(const struct grouping *grouping, uint32_t place)
{
    struct indices fewest = {0};
    EACH (feature, lists_at(&grouping->features, place)) {
        struct indices readers = lists_at(&grouping->readers, *feature);
        if (readers.count > 1 && (!fewest.count || readers.count < fewest.count))
            fewest = readers;
    }
    return fewest;
}

/* How well two outputs suit each other; 0 for not at all. Where many share a feature, it takes more. */
static size_t affinity(const struct grouping *grouping, uint32_t place, uint32_t other, bool crowded)
{
    struct entry a = grouping->outputs->items[place], b = grouping->outputs->items[other];
    bool opposite = (a.value > 0) != (b.value > 0);
    struct indices of_a =
        opposite ? lists_at(&grouping->features, place) : lists_at(&grouping->copies->tested, a.index);
    struct indices of_b =
        opposite ? lists_at(&grouping->features, other) : lists_at(&grouping->copies->tested, b.index);
    size_t common = count_common(of_a, of_b), fewer = MIN(of_a.count, of_b.count);
    return (opposite ? !crowded || 2 * common > fewer : common == fewer) ? 2 * common + opposite : 0;
}

static void join_group(struct grouping *grouping, uint32_t place)
{
    struct indices candidates = candidates_for(grouping, place);
    uint32_t best = NONE;
    for (size_t i = 0, most = 0; i < MIN(candidates.count, MOST_CANDIDATES); i++) {
        uint32_t other = candidates.items[i], leader = grouping->leaders[other];
        if (other == place || (leader != NONE && leader != other))
            continue;
        size_t suits = affinity(grouping, place, other, candidates.count > MOST_CANDIDATES);
        if (suits > most)
            most = suits, best = other;
    }
    if (best != NONE)
        grouping->leaders[place] = grouping->leaders[best] = best;
}

static struct lists list_groups(const struct grouping *grouping)
{
    size_t count = grouping->outputs->count;
    struct lists by_leader = lists_group(grouping->leaders, count, count), groups = {0};
    for (uint32_t leader = 0; leader < count; leader++) {
        if (grouping->leaders[leader] != leader)
            continue;
        PUSH(groups.members, leader);
        EACH (place, lists_at(&by_leader, leader))
            if (*place != leader)
                PUSH(groups.members, *place);
        lists_end(&groups);
    }
    lists_free(&by_leader);
    return groups;
}

struct lists copies_group(const struct copies *copies, const entry_list *outputs)
{
    struct grouping grouping = {copies, outputs, .leaders = indices_none(outputs->count)};
    list_features(&grouping);
    for (uint32_t place = 0; place < outputs->count; place++)
        if (grouping.leaders[place] == NONE)
            join_group(&grouping, place);
    struct lists groups = list_groups(&grouping);
    lists_free(&grouping.features);
    lists_free(&grouping.readers);
    free(grouping.leaders);
    return groups;
}
