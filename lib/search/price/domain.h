/* What a node has left of the master problem, and the pass over a table that prices it. */
#ifndef MOP_SEARCH_PRICE_DOMAIN_H
#define MOP_SEARCH_PRICE_DOMAIN_H

#include "search/groups/master.h"

/* Some entries of one table, by their numbers. All meet the node's bounds. */
struct live_entries {
    const double *table;
    const uint32_t *numbers;
    size_t count;
};

struct domain {
    const struct master *master;
    struct interval *bounds;   /* as the master's */
    struct live_entries *live; /* by group */
};

static inline const double *domain_entry(const struct domain *domain, size_t group, uint32_t number)
{
    return domain->live[group].table + number * domain->master->tables[group].stride;
}

static inline struct interval *domain_group_bounds(const struct domain *domain, size_t group)
{
    return domain->bounds + domain->master->tables[group].first_coordinate;
}

/* The side of an entry within the bounds. */
static inline struct interval domain_side(const struct domain *domain, size_t group, uint32_t number,
                                          size_t coordinate)
{
    return interval_meet(entry_side(domain_entry(domain, group, number), coordinate),
                         domain_group_bounds(domain, group)[coordinate]);
}

/* Copies the numbers of a group's live entries that meet the bounds, and returns their count. */
size_t domain_filter(const struct domain *domain, size_t group, uint32_t *numbers);

/* One feature's share in the value of an entry's best corner: weight * min(entry[offset], cap). */
struct priced_term {
    uint32_t offset;
    double weight, cap;
};

/* The sign of a boxed feature's weight chooses the same end of every entry. */
void domain_set_terms(const struct domain *domain, size_t group, const double *weights,
                      struct priced_term *terms);

/* The first of the live entries with the greatest value, if that exceeds `threshold`; or NONE. */
uint32_t domain_price(const struct domain *domain, size_t group, const struct priced_term *terms,
                      double threshold);

/* Sets the features of the corner that the terms choose. */
void domain_corner(const struct domain *domain, size_t group, const struct priced_term *terms,
                   uint32_t number, double *corner);

#endif
