#include "search/price/domain.h"

#include <math.h>

size_t domain_filter(const struct domain *domain, size_t group, uint32_t *numbers)
{
    const struct column_table *table = &domain->master->tables[group];
    struct live_entries live = domain->live[group];
    size_t kept = 0;
    for (size_t i = 0; i < live.count; i++) {
        uint32_t number = numbers[kept] = live.numbers[i];
        kept += entry_meets(table, live.table + number * table->stride, domain_group_bounds(domain, group));
    }
    return kept;
}

void domain_set_terms(const struct domain *domain, size_t group, const double *weights,
                      struct priced_term *terms)
{
    const struct interval *bounds = domain_group_bounds(domain, group);
    EACH (feature, domain->master->tables[group].features) {
        double weight = *weights++;
        if (!feature->boxed)
            *terms++ = (struct priced_term){feature->offset, weight, INFINITY};
        else if (weight >= 0)
            *terms++ = (struct priced_term){feature->offset + 1, weight, bounds[feature->offset / 2].upper};
        else
            *terms++ = (struct priced_term){feature->offset, -weight, -bounds[feature->offset / 2].lower};
    }
}

/* Inlined into a copy for each small count, where the loop over the terms disappears. */
__attribute__((always_inline)) static inline uint32_t find_best(struct live_entries live, size_t stride,
                                                                const struct priced_term *restrict terms,
                                                                size_t count, double best)
{
    uint32_t found = NONE;
    for (size_t i = 0; i < live.count; i++) {
        const double *entry = live.table + live.numbers[i] * stride;
        double value = 0;
#pragma GCC unroll 5
        for (size_t f = 0; f < count; f++)
            value += terms[f].weight * MIN(terms[f].cap, entry[terms[f].offset]);
        if (__builtin_expect(value > best, false))
            best = value, found = live.numbers[i];
    }
    return found;
}

uint32_t domain_price(const struct domain *domain, size_t group, const struct priced_term *terms,
                      double threshold)
{
    const struct column_table *table = &domain->master->tables[group];
    struct live_entries live = domain->live[group];
    switch (table->features.count) {
    case 2:
        return find_best(live, table->stride, terms, 2, threshold);
    case 3:
        return find_best(live, table->stride, terms, 3, threshold);
    case 4:
        return find_best(live, table->stride, terms, 4, threshold);
    default:
        return find_best(live, table->stride, terms, table->features.count, threshold);
    }
}

void domain_corner(const struct domain *domain, size_t group, const struct priced_term *terms,
                   uint32_t number, double *corner)
{
    const double *entry = domain_entry(domain, group, number);
    EACH (feature, domain->master->tables[group].features) {
        double value = MIN(terms->cap, entry[terms->offset]);
        *corner++ = feature->boxed && terms->offset == feature->offset ? -value : value;
        terms++;
    }
}
