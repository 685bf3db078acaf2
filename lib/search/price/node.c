#include "search/price/node.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* The arrays follow the node, those of doubles first. */
static struct price_node *allocate(const struct master *master, size_t entries)
{
    size_t bounds = master->bounds.count * sizeof(struct interval), basis = master_lp_basis_bytes(master);
    size_t bytes = sizeof(struct price_node) + bounds + basis + (master->groups + entries) * sizeof(uint32_t);
    struct price_node *node = memory_resize(NULL, bytes, 1);
    *node = (struct price_node){INFINITY, bytes, .parent_objective = NAN, .bounds = (void *)(node + 1)};
    node->basis = node->bounds + master->bounds.count;
    node->counts = (void *)((char *)node->basis + basis);
    node->numbers = node->counts + master->groups;
    return node;
}

struct price_node *price_node_root(const struct master *master)
{
    struct price_node *node = allocate(master, master_entries(master));
    memcpy(node->bounds, master->bounds.items, master->bounds.count * sizeof *node->bounds);
    uint32_t *next = node->numbers;
    for (size_t g = 0; g < master->groups; g++)
        for (node->counts[g] = 0; node->counts[g] < master->tables[g].count; node->counts[g]++)
            *next++ = node->counts[g];
    return node;
}

static size_t count_live(const struct domain *domain)
{
    size_t count = 0;
    for (size_t g = 0; g < domain->master->groups; g++)
        count += domain->master->tables[g].wide ? 0 : domain->live[g].count;
    return count;
}

/* False if a group whose bounds have changed has no entry left. */
static bool copy_live(struct price_node *node, const struct domain *parent)
{
    struct domain own = {parent->master, node->bounds, parent->live};
    uint32_t *next = node->numbers;
    for (size_t g = 0; g < own.master->groups; next += node->counts[g++]) {
        node->counts[g] = own.master->tables[g].wide ? 0 : (uint32_t)own.live[g].count;
        if (g != node->split.group && !node->several)
            memcpy(next, own.live[g].numbers, node->counts[g] * sizeof *next);
        else if (node->counts[g] && !(node->counts[g] = (uint32_t)domain_filter(&own, g, next)))
            return false;
    }
    return true;
}

struct price_node *price_node_child(const struct master_lp *lp, double objective, struct price_split split,
                                    int side, struct indices groups)
{
    struct price_node *node = allocate(lp->master, count_live(lp->domain));
    node->split = split, node->side = side, node->several = groups.count > 1,
    node->parent_objective = objective;
    memcpy(node->bounds, lp->domain->bounds, lp->master->bounds.count * sizeof *node->bounds);
    EACH (group, groups)
        node->bounds[price_split_place(lp->master, split, *group)] =
            price_split_side(split, side, lp->domain->bounds[split.place]);
    if (!isnan(objective))
        master_lp_save(lp, node->basis);
    if (!interval_is_empty(node->bounds[split.place]) && copy_live(node, lp->domain))
        return node;
    free(node);
    return NULL;
}

void price_node_enter(struct price_node *node, struct domain *domain)
{
    const uint32_t *next = node->numbers;
    domain->bounds = node->bounds;
    for (size_t g = 0; g < domain->master->groups; next += node->counts[g++])
        domain->live[g] =
            (struct live_entries){domain->master->tables[g].entries.items, next, node->counts[g]};
}
