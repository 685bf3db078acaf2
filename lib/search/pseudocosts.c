#include "search/pseudocosts.h"

#include <stdlib.h>

void pseudocosts_free(struct pseudocosts *costs)
{
    hash_u64_free(&costs->index);
    free(costs->list.items);
}

static void add(struct pseudocost *cost, int side, double loss)
{
    cost->sums[side] += loss;
    cost->counts[side]++;
}

void pseudocosts_record(struct pseudocosts *costs, uint64_t key, int side, double loss_per_unit)
{
    uint32_t place = hash_u64_add(&costs->index, key, (uint32_t)costs->list.count);
    if (place == costs->list.count)
        PUSH(costs->list, (struct pseudocost){0});
    add(&costs->list.items[place], side, loss_per_unit);
    add(&costs->all, side, loss_per_unit);
}

double pseudocosts_mean(const struct pseudocosts *costs, uint64_t key, int side)
{
    uint32_t place = hash_u64_find(&costs->index, key);
    const struct pseudocost *cost =
        place != NONE && costs->list.items[place].counts[side] ? &costs->list.items[place] : &costs->all;
    return cost->counts[side] ? cost->sums[side] / cost->counts[side] : 1;
}

uint32_t pseudocosts_trials(const struct pseudocosts *costs, uint64_t key)
{
    uint32_t place = hash_u64_find(&costs->index, key);
    return place == NONE ? 0 : MIN(costs->list.items[place].counts[0], costs->list.items[place].counts[1]);
}
