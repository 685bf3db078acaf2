#include "backend/lp_pool.h"

#include <float.h>
#include <string.h>

#include "base/heap.h"

void pool_free(struct lp_pool *pool)
{
    free(pool->uppers);
    free(pool->rows.items);
    free(pool->prices);
}

static void price_row(struct price *prices, const entry_list *entries, double multiplier)
{
    EACH (entry, *entries) {
        double term = multiplier * entry->value;
        prices[entry->index].cost -= term;
        prices[entry->index].size += fabs(term);
    }
}

bool pool_price(struct lp_pool *pool, const double *multipliers)
{
    size_t terms = 0;
    EACH (row, pool->rows)
        terms += multipliers[row->row] != 0;
    if (!terms)
        return false;
    pool->rounding = (double)(terms + 2) * DBL_EPSILON / 2;
    pool->prices = pool->prices ? pool->prices : NEW(struct price, pool->keys);
    memset(pool->prices, 0, pool->keys * sizeof *pool->prices);
    EACH (row, pool->rows)
        if (multipliers[row->row] != 0)
            price_row(pool->prices, row->entries, multipliers[row->row]);
    return true;
}

double pool_least_price(const struct lp_pool *pool, const struct pool_row *group, const bool *skipped)
{
    double least = INFINITY;
    EACH (entry, *group->entries) {
        struct price price = pool->prices[entry->index];
        double lowest = price.cost - pool->rounding * price.size;
        if (!(lowest >= least) && !(skipped && skipped[entry->index]))
            least = isnan(lowest) ? -INFINITY : lowest;
    }
    return least;
}

/* The heap has the dearest of the chosen on top. */
void pool_choose(const struct lp_pool *pool, const struct pool_row *group, const bool *skipped, double share,
                 size_t most, index_list *keys)
{
    binary_heap chosen = {0};
    double dearest = INFINITY;
    EACH (entry, *group->entries) {
        struct price price = pool->prices[entry->index];
        if (price.cost >= dearest || price.cost >= share * price.size || skipped[entry->index])
            continue;
        heap_push(&chosen, (struct heap_item){-price.cost, entry->index});
        if (chosen.count > most)
            dearest = -heap_pop(&chosen).key;
    }
    EACH (item, chosen)
        PUSH(*keys, item->first);
    free(chosen.items);
}
