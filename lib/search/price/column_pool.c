#include "search/price/column_pool.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "search/price/dense_inverse.h"

void column_pools_init(struct column_pools *pools, struct domain *domain, const struct wide_forest *forests,
                       size_t count)
{
    *pools =
        (struct column_pools){domain, .work_limit = domain->master->task->context->tuning->price_search_work};
    for (size_t i = 0; i < count; i++)
        PUSH(pools->list,
             (struct column_pool){&forests[i], .cells = NEW(uint32_t, forests[i].graph.dimensions)});
}

void column_pools_free(struct column_pools *pools)
{
    EACH (pool, pools->list) {
        free(pool->entries.items);
        free(pool->live.items);
        free(pool->cells);
    }
    free(pools->list.items);
}

static void show_pool(struct domain *domain, const struct column_pool *pool)
{
    domain->live[pool->forest->group] =
        (struct live_entries){pool->entries.items, pool->live.items, pool->live.count};
}

/* Adds the piece around the pool's cells. False if it is live already. */
static bool add_entry(struct domain *domain, struct column_pool *pool)
{
    size_t stride = domain->master->tables[pool->forest->group].stride, start = pool->entries.count;
    wide_forest_append(pool->forest, pool->cells, &pool->entries);
    EACH (number, pool->live)
        if (!memcmp(pool->entries.items + *number * stride, pool->entries.items + start,
                    stride * sizeof(double)))
            pool->entries.count = start;
    if (pool->entries.count > start)
        PUSH(pool->live, (uint32_t)(start / stride));
    show_pool(domain, pool);
    return pool->entries.count > start;
}

static void set_cell(const struct domain *domain, struct column_pool *pool, size_t c, double value)
{
    const struct column_table *table = &domain->master->tables[pool->forest->group];
    value = interval_clamp(domain_group_bounds(domain, pool->forest->group)[c], value);
    pool->cells[c] =
        coordinate_run(domain->master->task->grid, table->coordinates.items[c], INTERVAL_OF(value)).first;
}

/* A full pool forgets its older half. No node refers to it. */
static void trim_pool(struct column_pool *pool, size_t stride, size_t most)
{
    size_t count = pool->entries.count / stride, dropped = count > most ? count / 2 * stride : 0;
    pool->entries.count -= dropped;
    if (dropped)
        memmove(pool->entries.items, pool->entries.items + dropped, pool->entries.count * sizeof(double));
}

static void enter_pool(struct domain *domain, struct column_pool *pool)
{
    const struct column_table *table = &domain->master->tables[pool->forest->group];
    const struct interval *bounds = domain_group_bounds(domain, pool->forest->group);
    trim_pool(pool, table->stride, domain->master->task->context->tuning->price_pool_entries);
    pool->live.count = 0;
    for (uint32_t number = 0; number * table->stride < pool->entries.count; number++)
        if (entry_meets(table, pool->entries.items + number * table->stride, bounds))
            PUSH(pool->live, number);
    show_pool(domain, pool);
    for (size_t c = 0; !pool->live.count && c < table->coordinates.count; c++)
        set_cell(domain, pool, c, bounds[c].lower);
    if (!pool->live.count)
        add_entry(domain, pool);
}

void column_pools_enter(struct column_pools *pools)
{
    EACH (pool, pools->list)
        enter_pool(pools->domain, pool);
}

static double best_in_pool(const struct domain *domain, uint32_t group, const double *weights)
{
    size_t count = domain->master->tables[group].features.count;
    struct priced_term *terms = NEW(struct priced_term, count);
    double *corner = NEW(double, count);
    domain_set_terms(domain, group, weights, terms);
    domain_corner(domain, group, terms, domain_price(domain, group, terms, -INFINITY), corner);
    double value = dense_dot(weights, corner, count);
    free(terms);
    free(corner);
    return value;
}

static void generate(struct column_pools *pools, struct column_pool *pool, const double *weights,
                     struct generation *generation)
{
    uint32_t group = pool->forest->group;
    struct wide_request request = {domain_group_bounds(pools->domain, group), weights,
                                   best_in_pool(pools->domain, group, weights), pools->work_limit};
    struct wide_result result = wide_forest_search(pool->forest, request, pool->cells);
    generation->added = (result.found && add_entry(pools->domain, pool)) || generation->added;
    generation->excess += fmax(result.bound - best_in_pool(pools->domain, group, weights), 0);
    pools->work += result.work;
}

enum { WORK_GROWTH = 4 };

struct generation column_pools_generate(struct column_pools *pools, const struct dual_bound *bound)
{
    const struct master *master = pools->domain->master;
    struct generation generation = {0};
    EACH (pool, pools->list)
        generate(pools, pool, bound->weights + master->tables[pool->forest->group].first_feature,
                 &generation);
    if (!generation.added && generation.excess > 0 && pools->work_limit < SIZE_MAX / WORK_GROWTH)
        pools->work_limit *= WORK_GROWTH;
    return generation;
}

/* A variable that nothing reads goes with the heaviest piece. */
static void add_mean(struct column_pools *pools, struct column_pool *pool, const struct mixture *mixture)
{
    uint32_t group = pool->forest->group;
    const struct column_table *table = &pools->domain->master->tables[group];
    for (size_t c = 0; c < table->coordinates.count; c++) {
        uint32_t feature = table->coordinates.items[c].feature;
        set_cell(pools->domain, pool, c,
                 feature != NONE ? mixture->means[table->first_feature + feature]
                                 : domain_side(pools->domain, group, mixture->chosen[group], c).lower);
    }
    add_entry(pools->domain, pool);
}

void column_pools_add_means(struct column_pools *pools, const struct mixture *mixture)
{
    EACH_MIXED_GROUP(mixed, mixture)
    EACH (pool, pools->list)
        if (pool->forest->group == mixed.items->group)
            add_mean(pools, pool, mixture);
}
