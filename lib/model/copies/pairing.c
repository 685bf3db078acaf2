#include "model/copies/pairing.h"

#include "base/random.h"
#include "base/sparse.h"

typedef VECTOR(uint64_t) hash_list;

static uint64_t combine(uint64_t hash, uint64_t more)
{
    return random_mix(random_mix(hash) + more);
}

static uint64_t hash_spans(const struct block *block, const struct condition *condition)
{
    uint64_t hash = condition->missing;
    for (uint32_t i = 0; i < condition->span_count; i++) {
        struct span span = block->spans.items[condition->first_span + i];
        hash = combine(combine(hash, number_bits(span.low)), number_bits(span.high));
    }
    return hash;
}

/* A hash for each node, and then that of the splits. */
static void hash_tree(struct weighted_tree tree, hash_list *hashes)
{
    size_t count = tree.block->nodes.count;
    RESERVE(*hashes, count + 1);
    hashes->count = count + 1;
    uint64_t *own = hashes->items, splits = 0;
    for (size_t i = count; i-- > 0;) {
        const struct tree_node *node = &tree.block->nodes.items[i];
        uint64_t spans = hash_spans(tree.block, &node->condition);
        own[i] = node_is_leaf(node)
                     ? random_mix(number_bits(block_values(tree.block, node->next)[tree.target]))
                     : combine(combine(spans, own[i + 1]), own[node->next]);
        splits = combine(combine(splits, spans), node->condition.variable);
    }
    own[count] = splits;
}

void tree_index_build(struct tree_index *index, const weighted_tree_list *trees)
{
    hash_list hashes = {0};
    index->count = trees->count;
    for (uint32_t t = 0; t < trees->count; t++) {
        hash_tree(trees->items[t], &hashes);
        EACH (hash, hashes) {
            uint32_t place = hash_u64_add(&index->places, *hash, (uint32_t)index->owners.count);
            if (place == index->owners.count)
                PUSH(index->owners, t);
            else if (index->owners.items[place] != t)
                index->owners.items[place] = NONE;
        }
    }
    free(hashes.items);
}

void tree_index_free(struct tree_index *index)
{
    hash_u64_free(&index->places);
    free(index->owners.items);
}

/* The tree with the most votes, and their number. Sets `known` to the share of the hashes that the index has.
 */
static struct entry count_votes(const struct tree_index *index, const hash_list *hashes, double *known)
{
    entry_list votes = {0};
    *known = 0;
    EACH (hash, *hashes) {
        uint32_t place = hash_u64_find(&index->places, *hash);
        double weight = hash == &LAST(*hashes) ? (double)hashes->count : 1;
        *known += place == NONE ? 0 : weight / (double)hashes->count;
        if (place != NONE && index->owners.items[place] != NONE)
            PUSH(votes, (struct entry){index->owners.items[place], weight});
    }
    entries_merge(&votes);
    struct entry best = {NONE, 0};
    EACH (vote, votes)
        best = vote->value > best.value ? *vote : best;
    free(votes.items);
    return best;
}

/*
 * Gives each tree of the index the tree that has the most votes for it. Returns whether a quarter of the
 * trees have much in common with the index: a few equal leaves may be chance.
 */
static bool claim_partners(const struct tree_index *index, const weighted_tree_list *trees,
                           struct entry *claims)
{
    hash_list hashes = {0};
    size_t alike = 0;
    for (uint32_t t = 0; t < trees->count; t++) {
        double known = 0;
        hash_tree(trees->items[t], &hashes);
        struct entry best = count_votes(index, &hashes, &known);
        alike += known > 0.6;
        if (best.index != NONE && known > 0.6 && best.value > claims[best.index].value)
            claims[best.index] = (struct entry){t, best.value};
    }
    free(hashes.items);
    return alike && 4 * alike >= MIN(trees->count, index->count);
}

/* A tree without a partner gets the one after that of the tree before it, if that is free. */
static void pair_by_place(const struct tree_index *index, const struct entry *claims, uint32_t *partners,
                          size_t count)
{
    bool *taken = NEW(bool, index->count);
    for (size_t t = 0, next = 0; t < count; t++) {
        if (partners[t] == NONE && next < index->count && claims[next].value == 0 && !taken[next])
            taken[partners[t] = (uint32_t)next] = true;
        next = partners[t] == NONE ? next : partners[t] + 1;
    }
    free(taken);
}

uint32_t *trees_pair(const struct tree_index *index, const weighted_tree_list *trees)
{
    struct entry *claims = NEW(struct entry, index->count);
    uint32_t *partners = NULL;
    if (claim_partners(index, trees, claims)) {
        partners = indices_none(trees->count);
        for (uint32_t t = 0; t < index->count; t++)
            if (claims[t].value > 0)
                partners[claims[t].index] = t;
        pair_by_place(index, claims, partners, trees->count);
    }
    free(claims);
    return partners;
}
