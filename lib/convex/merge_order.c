#include "convex/merge_order.h"

/* A simplex is tried with the few others whose faces are most like its own. */
enum { PARTNERS = 12, MOST_PRODUCT = 1 << 24 };

/* Puts a pair after all that do not grow. */
static const double GROWS = 0x1p30;

static size_t product_size(const struct merge_order *order, uint32_t a, uint32_t b)
{
    const uint32_t *sizes = order->merger.set->sizes.items;
    return (size_t)sizes[a] * sizes[b];
}

static bool fits(const struct merge_order *order, uint32_t a, uint32_t b)
{
    size_t size = product_size(order, a, b);
    return size <= MOST_PRODUCT && order->faces + size <= order->most;
}

/* Ranks the simplices that share a face with this one by the number of faces that they do not share. */
static void rank_neighbours(struct merge_order *order, uint32_t simplex)
{
    struct simplex_merger *merger = &order->merger;
    const index_list *faces = &merger->stars.items[simplex].faces;
    while (order->shared.count < merger->stars.count)
        PUSH(order->shared, 0);
    order->neighbours.count = 0;
    EACH (face, *faces) {
        EACH (other, merger->scopes[*face])
            if (*other != simplex && !order->shared.items[*other]++)
                PUSH(order->neighbours, (struct heap_item){.first = *other});
        merger->work += (double)merger->scopes[*face].count;
    }
    EACH (neighbour, order->neighbours) {
        uint32_t *shared = &order->shared.items[neighbour->first];
        neighbour->key =
            (double)(faces->count + merger->stars.items[neighbour->first].faces.count) - 2.0 * *shared;
        *shared = 0;
    }
    merger->work += 30 * (double)order->neighbours.count;
    SORT(order->neighbours, heap_item_compare);
}

/* Ties go to the smaller product. */
static void offer_pair(struct merge_order *order, uint32_t a, uint32_t b)
{
    const uint32_t *sizes = order->merger.set->sizes.items;
    uint32_t classes = simplex_merger_count_classes(&order->merger, a, b);
    double key = classes + (double)product_size(order, a, b) / (2.0 * MOST_PRODUCT);
    heap_push(&order->pairs, (struct heap_item){classes > MAX(sizes[a], sizes[b]) ? GROWS + key : key, a, b});
}

static void offer_partners(struct merge_order *order, uint32_t simplex)
{
    rank_neighbours(order, simplex);
    const struct star *stars = order->merger.stars.items;
    size_t offered = 0;
    EACH (neighbour, order->neighbours) {
        /* A hub would be looked at anew for each of its neighbours; it makes its own offers. */
        bool is_hub = stars[neighbour->first].faces.count > 256 + 16 * stars[simplex].faces.count;
        if (offered == PARTNERS || (offered && is_hub) || order->merger.work > order->most_work)
            break;
        if (fits(order, simplex, neighbour->first) && (!is_hub || simplex >= order->merger.given))
            offer_pair(order, simplex, neighbour->first), offered++;
    }
}

bool merge_order_open(struct merge_order *order, struct multilinear_set *set, size_t most)
{
    *order = (struct merge_order){.most = most, .most_work = 2e8 + 1000 * (double)set->faces.sides.count};
    if (!simplex_merger_open(&order->merger, set))
        return false;
    for (uint32_t s = 0; s < order->merger.given && order->merger.work <= order->most_work; s++)
        offer_partners(order, s);
    return true;
}

void merge_order_close(struct merge_order *order)
{
    simplex_merger_close(&order->merger);
    free(order->merges.items);
    free(order->pairs.items);
    free(order->neighbours.items);
    free(order->shared.items);
}

static uint32_t merge_pair(struct merge_order *order, struct heap_item pair)
{
    order->faces += product_size(order, pair.first, pair.second);
    PUSH(order->merges, pair.first);
    PUSH(order->merges, pair.second);
    return simplex_merger_merge(&order->merger, pair.first, pair.second, NULL);
}

static void merge_below(struct merge_order *order, double key)
{
    struct simplex_merger *merger = &order->merger;
    while (order->pairs.count && order->pairs.items[0].key < key && merger->work <= order->most_work) {
        struct heap_item pair = heap_pop(&order->pairs);
        if (!merger->stars.items[pair.first].faces.count || !merger->stars.items[pair.second].faces.count ||
            !fits(order, pair.first, pair.second))
            continue;
        offer_partners(order, merge_pair(order, pair));
    }
}

void merge_order_reduce(struct merge_order *order)
{
    merge_below(order, GROWS);
}

static bool is_finished(const struct merge_order *order)
{
    EACH (star, order->merger.stars)
        if (star->faces.count)
            return false;
    return true;
}

bool merge_order_finish(struct merge_order *order)
{
    merge_below(order, INFINITY);
    return is_finished(order);
}

/* Ranks those neighbours anew, by the shortest face that they share with the simplex. */
static void rank_by_shortest_face(struct merge_order *order, uint32_t simplex)
{
    const struct simplex_merger *merger = &order->merger;
    EACH (face, merger->stars.items[simplex].faces) {
        uint32_t length = (uint32_t)merger->scopes[*face].count;
        EACH (other, merger->scopes[*face])
            if (*other != simplex && (!order->shared.items[*other] || length < order->shared.items[*other]))
                order->shared.items[*other] = length;
    }
    EACH (neighbour, order->neighbours) {
        neighbour->key = order->shared.items[neighbour->first];
        order->shared.items[neighbour->first] = 0;
    }
    SORT(order->neighbours, heap_item_compare);
}

bool merge_order_grow_one(struct merge_order *order)
{
    const struct simplex_merger *merger = &order->merger;
    uint32_t grown = 0;
    for (uint32_t s = 1; s < merger->stars.count; s++)
        grown = merger->stars.items[s].faces.count > merger->stars.items[grown].faces.count ? s : grown;
    while (merger->work <= order->most_work) {
        order->pairs.count = 0;
        rank_neighbours(order, grown);
        rank_by_shortest_face(order, grown);
        EACH (neighbour, order->neighbours)
            if (order->pairs.count < 2UL * PARTNERS && fits(order, grown, neighbour->first))
                offer_pair(order, grown, neighbour->first);
        if (!order->pairs.count)
            break;
        grown = merge_pair(order, heap_pop(&order->pairs));
    }
    return is_finished(order);
}
