#include "convex/simplex_product.h"

#include "base/hash_u64.h"
#include "base/random.h"

static void list_members(struct simplex_product *product, const struct simplex_merger *merger,
                         const struct star *a, const struct star *b)
{
    product->crossing.count = product->closed.count = 0;
    for (size_t i = 0, j = 0; i < a->faces.count || j < b->faces.count;) {
        uint32_t in_a = i < a->faces.count ? a->faces.items[i] : NONE;
        uint32_t in_b = j < b->faces.count ? b->faces.items[j] : NONE;
        struct product_member member = {MIN(in_a, in_b)};
        if (in_a <= in_b)
            member.rows = a->takes + i++ * product->rows;
        if (in_b <= in_a)
            member.columns = b->takes + j++ * product->columns;
        if (merger->scopes[member.face].count > 1U + (in_a == in_b))
            PUSH(product->crossing, member);
        else
            PUSH(product->closed, member);
    }
}

static void set_bits(struct simplex_product *product, const struct product_member *member, size_t bit)
{
    uint64_t *word = product->bits.items + bit / 64;
    for (uint32_t i = 0; i < product->rows; i++, word += product->words)
        *word |= (uint64_t)(!member->rows || member->rows[i]) << bit % 64;
    for (uint32_t j = 0; j < product->columns; j++, word += product->words)
        *word |= (uint64_t)(!member->columns || member->columns[j]) << bit % 64;
}

static void fill_bits(struct simplex_product *product)
{
    product->crossing_words = (product->crossing.count + 63) / 64;
    product->words = product->crossing_words + (product->closed.count + 63) / 64;
    size_t count = product->words * (product->rows + product->columns);
    RESERVE(product->bits, count);
    memset(product->bits.items, 0, count * sizeof *product->bits.items);
    for (size_t i = 0; i < product->crossing.count; i++)
        set_bits(product, &product->crossing.items[i], i);
    for (size_t i = 0; i < product->closed.count; i++)
        set_bits(product, &product->closed.items[i], 64 * product->crossing_words + i);
}

/* An entry's members are the bits that its row and its column have in common. */
struct entry_bits {
    const uint64_t *row, *column;
};

static struct entry_bits bits_of(const struct simplex_product *product, uint32_t entry)
{
    return (struct entry_bits){product->bits.items + entry / product->columns * product->words,
                               product->bits.items +
                                   (product->rows + entry % product->columns) * product->words};
}

static bool are_alike(struct entry_bits a, struct entry_bits b, size_t words)
{
    for (size_t w = 0; w < words; w++)
        if ((a.row[w] & a.column[w]) != (b.row[w] & b.column[w]))
            return false;
    return true;
}

/* Sorts `count` entries from `first` by their first words. Unlike entries with one hash try the next. */
static void classify(const struct simplex_product *product, uint32_t first, uint32_t count, size_t words,
                     index_list *classes, index_list *representatives)
{
    struct hash_u64 known = {0};
    classes->count = representatives->count = 0;
    RESERVE(*representatives, 1);
    for (uint32_t entry = first; entry < first + count; entry++) {
        struct entry_bits bits = bits_of(product, entry);
        uint64_t hash = 0;
        for (size_t w = 0; w < words; w++)
            hash = random_mix(hash ^ (bits.row[w] & bits.column[w]));
        uint32_t fresh = (uint32_t)representatives->count, found = hash_u64_add(&known, hash, fresh);
        while (found != fresh && !are_alike(bits, bits_of(product, representatives->items[found]), words))
            found = hash_u64_add(&known, ++hash, fresh);
        if (found == fresh)
            PUSH(*representatives, entry);
        PUSH(*classes, found);
    }
    hash_u64_free(&known);
}

double simplex_product_classify(struct simplex_product *product, const struct simplex_merger *merger,
                                uint32_t rows, uint32_t columns)
{
    product->rows = merger->set->sizes.items[rows];
    product->columns = merger->set->sizes.items[columns];
    list_members(product, merger, &merger->stars.items[rows], &merger->stars.items[columns]);
    fill_bits(product);
    uint32_t entries = product->rows * product->columns;
    classify(product, 0, entries, product->crossing_words, &product->classes, &product->representatives);
    size_t members = product->crossing.count + product->closed.count;
    return (double)(members * (product->rows + product->columns) +
                    entries * (2 * product->crossing_words + 20));
}

struct lists simplex_product_group_row(const struct simplex_product *product, uint32_t row)
{
    index_list classes = {0}, representatives = {0};
    classify(product, row * product->columns, product->columns, product->words, &classes, &representatives);
    struct lists groups = lists_group(classes.items, classes.count, representatives.count);
    free(classes.items);
    free(representatives.items);
    return groups;
}

void simplex_product_free(struct simplex_product *product)
{
    free(product->crossing.items);
    free(product->closed.items);
    free(product->classes.items);
    free(product->representatives.items);
    free(product->bits.items);
}
