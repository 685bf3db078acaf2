#include "convex/merge_order.h"

/* A simplex is tried with the few others whose faces are most like its own. */
enum { PARTNERS = 12, MOST_PRODUCT = 1 << 24 };

/* Puts a pair after all that do not grow. */
static const double GROWS = 0x1p30;

static size_t product_size(const struct greedy *greedy, uint32_t a, uint32_t b)
{
    const uint32_t *sizes = greedy->merger.family->sizes.items;
    return (size_t)sizes[a] * sizes[b];
}

static bool fits(const struct greedy *greedy, uint32_t a, uint32_t b)
{
    size_t size = product_size(greedy, a, b);
    return size <= MOST_PRODUCT && greedy->faces + size <= greedy->most;
}

/* Ranks the simplices that share a face with this one by the number of faces that they do not share. */
static void rank_neighbours(struct greedy *greedy, uint32_t simplex)
{
    struct merger *merger = &greedy->merger;
    const index_list *faces = &merger->stars.items[simplex].faces;
    while (greedy->shared.count < merger->stars.count)
        PUSH(greedy->shared, 0);
    greedy->neighbours.count = 0;
    EACH (face, *faces) {
        EACH (other, merger->scopes[*face])
            if (*other != simplex && !greedy->shared.items[*other]++)
                PUSH(greedy->neighbours, (struct heap_item){.first = *other});
        merger->work += (double)merger->scopes[*face].count;
    }
    EACH (neighbour, greedy->neighbours) {
        uint32_t *shared = &greedy->shared.items[neighbour->first];
        neighbour->key =
            (double)(faces->count + merger->stars.items[neighbour->first].faces.count) - 2.0 * *shared;
        *shared = 0;
    }
    merger->work += 30 * (double)greedy->neighbours.count;
    SORT(greedy->neighbours, heap_item_compare);
}

/* Ties go to the smaller product. */
static void offer_pair(struct greedy *greedy, uint32_t a, uint32_t b)
{
    const uint32_t *sizes = greedy->merger.family->sizes.items;
    uint32_t classes = merger_count_classes(&greedy->merger, a, b);
    double key = classes + (double)product_size(greedy, a, b) / (2.0 * MOST_PRODUCT);
    heap_push(&greedy->pairs,
              (struct heap_item){classes > MAX(sizes[a], sizes[b]) ? GROWS + key : key, a, b});
}

static void offer_partners(struct greedy *greedy, uint32_t simplex)
{
    rank_neighbours(greedy, simplex);
    const struct star *stars = greedy->merger.stars.items;
    size_t offered = 0;
    EACH (neighbour, greedy->neighbours) {
        /* A hub would be looked at anew for each of its neighbours; it makes its own offers. */
        bool is_hub = stars[neighbour->first].faces.count > 256 + 16 * stars[simplex].faces.count;
        if (offered == PARTNERS || (offered && is_hub) || greedy->merger.work > greedy->most_work)
            break;
        if (fits(greedy, simplex, neighbour->first) && (!is_hub || simplex >= greedy->merger.given))
            offer_pair(greedy, simplex, neighbour->first), offered++;
    }
}

bool greedy_open(struct greedy *greedy, struct family *family, size_t most)
{
    *greedy = (struct greedy){.most = most, .most_work = 2e8 + 1000 * (double)family->faces.sides.count};
    if (!merger_open(&greedy->merger, family))
        return false;
    for (uint32_t s = 0; s < greedy->merger.given && greedy->merger.work <= greedy->most_work; s++)
        offer_partners(greedy, s);
    return true;
}

void greedy_close(struct greedy *greedy)
{
    merger_close(&greedy->merger);
    free(greedy->merges.items);
    free(greedy->pairs.items);
    free(greedy->neighbours.items);
    free(greedy->shared.items);
}

static uint32_t merge_pair(struct greedy *greedy, struct heap_item pair)
{
    greedy->faces += product_size(greedy, pair.first, pair.second);
    PUSH(greedy->merges, pair.first);
    PUSH(greedy->merges, pair.second);
    return merger_merge(&greedy->merger, pair.first, pair.second, NULL);
}

static void merge_below(struct greedy *greedy, double key)
{
    struct merger *merger = &greedy->merger;
    while (greedy->pairs.count && greedy->pairs.items[0].key < key && merger->work <= greedy->most_work) {
        struct heap_item pair = heap_pop(&greedy->pairs);
        if (!merger->stars.items[pair.first].faces.count || !merger->stars.items[pair.second].faces.count ||
            !fits(greedy, pair.first, pair.second))
            continue;
        offer_partners(greedy, merge_pair(greedy, pair));
    }
}

void greedy_reduce(struct greedy *greedy)
{
    merge_below(greedy, GROWS);
}

static bool is_finished(const struct greedy *greedy)
{
    EACH (star, greedy->merger.stars)
        if (star->faces.count)
            return false;
    return true;
}

bool greedy_finish(struct greedy *greedy)
{
    merge_below(greedy, INFINITY);
    return is_finished(greedy);
}

/* Ranks those neighbours anew, by the shortest face that they share with the simplex. */
static void rank_by_shortest_face(struct greedy *greedy, uint32_t simplex)
{
    const struct merger *merger = &greedy->merger;
    EACH (face, merger->stars.items[simplex].faces) {
        uint32_t length = (uint32_t)merger->scopes[*face].count;
        EACH (other, merger->scopes[*face])
            if (*other != simplex && (!greedy->shared.items[*other] || length < greedy->shared.items[*other]))
                greedy->shared.items[*other] = length;
    }
    EACH (neighbour, greedy->neighbours) {
        neighbour->key = greedy->shared.items[neighbour->first];
        greedy->shared.items[neighbour->first] = 0;
    }
    SORT(greedy->neighbours, heap_item_compare);
}

bool greedy_sweep(struct greedy *greedy)
{
    const struct merger *merger = &greedy->merger;
    uint32_t front = 0;
    for (uint32_t s = 1; s < merger->stars.count; s++)
        front = merger->stars.items[s].faces.count > merger->stars.items[front].faces.count ? s : front;
    while (merger->work <= greedy->most_work) {
        greedy->pairs.count = 0;
        rank_neighbours(greedy, front);
        rank_by_shortest_face(greedy, front);
        EACH (neighbour, greedy->neighbours)
            if (greedy->pairs.count < 2UL * PARTNERS && fits(greedy, front, neighbour->first))
                offer_pair(greedy, front, neighbour->first);
        if (!greedy->pairs.count)
            break;
        front = merge_pair(greedy, heap_pop(&greedy->pairs));
    }
    return is_finished(greedy);
}
