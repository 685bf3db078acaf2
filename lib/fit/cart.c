#include "fit/cart.h"

#include "base/heap.h"

struct grower {
    const struct observations *data;
    struct cart_limits limits;
    struct cart cart;
    struct interval *box;
    struct heap_item *rows; /* each node has a stretch of them */
};

struct split {
    double gain;
    struct cart_node node;
    size_t left; /* rows */
};

static void sort_rows(const struct grower *grower, struct heap_item *rows, size_t count, uint32_t input)
{
    for (size_t i = 0; i < count; i++)
        rows[i].key = grower->data->x[input][rows[i].first];
    qsort(rows, count, sizeof *rows, heap_item_compare);
}

static double row_weight(const struct observations *data, struct heap_item row)
{
    return data->scale[row.first] * data->scale[row.first];
}

/* A short number near the middle. */
static double threshold_between(double low, double high)
{
    double middle = low / 2 + high / 2, slack = (high / 2 - low / 2) / 10;
    return number_shortest_within(middle - slack, middle + slack);
}

/*
 * With s the weighted sum of the deviations on the left, a split takes s^2 (1/left + 1/right) off the loss.
 */
static struct split find_split(const struct grower *grower, struct heap_item *rows, size_t count)
{
    const struct observations *data = grower->data;
    double total = 0, mean = 0, origin = data->y[rows->first];
    for (size_t i = 0; i < count; i++) {
        total += row_weight(data, rows[i]);
        mean += row_weight(data, rows[i]) * (data->y[rows[i].first] - origin);
    }
    mean /= total;
    struct split best = {.node.input = NONE};
    size_t least = (size_t)grower->limits.least_rows;
    for (uint32_t input = 0; input < data->names.count; input++) {
        sort_rows(grower, rows, count, input);
        double sum = 0, weight = 0;
        for (size_t left = 1; left + least <= count; left++) {
            weight += row_weight(data, rows[left - 1]);
            sum += row_weight(data, rows[left - 1]) * (data->y[rows[left - 1].first] - origin - mean);
            double gain = sum * sum * (1 / weight + 1 / (total - weight)), low = rows[left - 1].key,
                   high = rows[left].key;
            if (left >= least && gain > best.gain && isfinite(gain) && nextafter(low, high) < high)
                best = (struct split){
                    gain,
                    {input, interval_clamp((struct interval){nextafter(low, high), nextafter(high, low)},
                                           threshold_between(low, high))},
                    left};
        }
    }
    return best;
}

static void grow(struct grower *grower, struct heap_item *rows, size_t count, long depth)
{
    struct split split = {.node.input = NONE};
    if (depth < grower->limits.depth)
        split = find_split(grower, rows, count);
    PUSH(grower->cart.nodes, split.node);
    if (split.node.input == NONE) {
        for (size_t i = 0; i < count; i++)
            PUSH(grower->cart.rows.members, rows[i].first);
        lists_end(&grower->cart.rows);
        for (size_t j = 0; j < grower->cart.inputs; j++)
            PUSH(grower->cart.sides, grower->box[j]);
        return;
    }
    sort_rows(grower, rows, count, split.node.input);
    struct interval *side = &grower->box[split.node.input], whole = *side;
    *side = (struct interval){whole.lower, split.node.threshold};
    grow(grower, rows, split.left, depth + 1);
    *side = (struct interval){split.node.threshold, whole.upper};
    grow(grower, rows + split.left, count - split.left, depth + 1);
    *side = whole;
}

struct cart cart_grow(const struct observations *data, const struct interval *domain,
                      struct cart_limits limits)
{
    struct grower grower = {data,
                            limits,
                            {data->names.count},
                            memory_copy(domain, data->names.count, sizeof *domain),
                            NEW(struct heap_item, data->rows)};
    RESERVE(grower.cart.sides, 1);
    for (uint32_t i = 0; i < data->rows; i++)
        grower.rows[i].first = i;
    grow(&grower, grower.rows, data->rows, 0);
    free(grower.box);
    free(grower.rows);
    return grower.cart;
}

void cart_free(struct cart *cart)
{
    free(cart->nodes.items);
    lists_free(&cart->rows);
    free(cart->sides.items);
}
