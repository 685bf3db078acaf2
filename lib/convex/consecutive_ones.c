/*
 * Two sets overlap if they meet and neither holds the other. In a connected component of that relation the
 * order of the classes of cells is forced, up to reversal, and is found by adding the sets one by one
 * (Fulkerson and Gross). Two components are disjoint, or one lies within a class of the other. So sorting the
 * cells by their class in each component, the widest component first, gives an order if there is any.
 */
#include "convex/consecutive_ones.h"

#include <string.h>

#include "base/heap.h"
#include "base/lists.h"

static const double MOST_WORK = 1e9;

static bool sets_overlap(struct cells a, struct cells b)
{
    return cells_overlap(a, b) == OVERLAP_PART && cells_overlap(b, a) == OVERLAP_PART;
}

/* Each set of a component overlaps one before it. */
static struct lists find_components(const cells_list *sets)
{
    struct lists components = {0};
    bool *reached = NEW(bool, sets->count);
    for (uint32_t start = 0; start < sets->count; start++) {
        if (reached[start])
            continue;
        size_t at = components.members.count;
        PUSH(components.members, start);
        for (reached[start] = true; at < components.members.count; at++)
            for (uint32_t other = start; other < sets->count; other++)
                if (!reached[other] &&
                    sets_overlap(sets->items[components.members.items[at]], sets->items[other])) {
                    reached[other] = true;
                    PUSH(components.members, other);
                }
        lists_end(&components);
    }
    free(reached);
    return components;
}

/* Replaces each cell's class by the rank of its key, from 1. A key of 0 stays 0. */
static void rank_cells(uint32_t *classes, binary_heap *keyed)
{
    SORT(*keyed, heap_item_compare);
    uint32_t rank = 0;
    double last = 0;
    EACH (cell, *keyed) {
        rank += cell->key != last;
        last = cell->key;
        classes[cell->first] = rank;
    }
    keyed->count = 0;
}

/* Splits the classes at the ends of a set, and puts its new cells beyond the end that it reaches. */
static void add_set(uint32_t *classes, uint32_t count, struct cells set, bool *inside, binary_heap *keyed)
{
    uint32_t low = NONE, high = 0, last_outside = 0;
    bool grows = false;
    memset(inside, 0, count * sizeof *inside);
    EACH_CELL (cell, set) {
        inside[cell] = true;
        grows |= !classes[cell];
        low = classes[cell] ? MIN(low, classes[cell]) : low;
        high = MAX(high, classes[cell]);
    }
    for (uint32_t cell = 0; cell < count; cell++)
        last_outside = inside[cell] ? last_outside : MAX(last_outside, classes[cell]);
    bool leftwards = grows && last_outside > low;

    for (uint32_t cell = 0; cell < count; cell++) {
        double key = classes[cell];
        if (inside[cell] && !classes[cell])
            key = leftwards ? 0.25 : count + 1.0;
        else if (inside[cell])
            key += leftwards || (!grows && classes[cell] == high) ? -0.25 : 0.25;
        PUSH(*keyed, (struct heap_item){key, cell});
    }
    rank_cells(classes, keyed);
}

/* Widest first; and of two with the same cells, the one that is a single set. */
static binary_heap rank_components(const struct lists *components, const cells_list *sets, uint32_t count)
{
    binary_heap order = {0};
    uint32_t *marks = NEW(uint32_t, count);
    for (uint32_t c = 0; c < components->ends.count; c++) {
        double width = 0;
        EACH (set, lists_at(components, c)) {
            EACH_CELL (cell, sets->items[*set]) {
                width += marks[cell] != c + 1;
                marks[cell] = c + 1;
            }
        }
        PUSH(order, (struct heap_item){-width, (uint32_t)lists_at(components, c).count, c});
    }
    free(marks);
    SORT(order, heap_item_compare);
    return order;
}

static void arrange(uint32_t *places, const cells_list *sets, uint32_t count)
{
    struct lists components = find_components(sets);
    binary_heap order = rank_components(&components, sets, count), keyed = {0};
    uint32_t *classes = NEW(uint32_t, count);
    bool *inside = NEW(bool, count);
    EACH (component, order) {
        memset(classes, 0, count * sizeof *classes);
        EACH (set, lists_at(&components, component->second))
            add_set(classes, count, sets->items[*set], inside, &keyed);
        for (uint32_t cell = 0; cell < count; cell++)
            PUSH(keyed, (struct heap_item){places[cell] * (count + 1.0) + classes[cell], cell});
        rank_cells(places, &keyed);
    }
    for (uint32_t cell = 0; cell < count; cell++)
        PUSH(keyed, (struct heap_item){places[cell], cell});
    SORT(keyed, heap_item_compare);
    for (uint32_t place = 0; place < keyed.count; place++)
        places[keyed.items[place].first] = place;
    free(inside);
    free(classes);
    free(keyed.items);
    free(order.items);
    lists_free(&components);
}

static bool is_run(struct cells set, const uint32_t *places)
{
    uint32_t low = NONE, high = 0;
    EACH_CELL (cell, set)
        low = MIN(low, places[cell]), high = MAX(high, places[cell]);
    return high - low + 1 == cells_size(set);
}

uint32_t *consecutive_ones_order(const cells_list *sets, uint32_t count)
{
    double number = (double)sets->count;
    if (number > count * (count + 1.0) / 2 || number * (number + 16.0 * count) > MOST_WORK)
        return NULL;
    uint32_t *places = NEW(uint32_t, count);
    arrange(places, sets, count);
    EACH (set, *sets) {
        if (!is_run(*set, places)) {
            free(places);
            return NULL;
        }
    }
    return places;
}
