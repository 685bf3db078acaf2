#include "search/price/reliability.h"

#include <math.h>
#include <stdlib.h>

void reliability_init(struct reliability *reliability, struct domain *domain, struct orbit *orbit)
{
    *reliability = (struct reliability){domain, orbit};
    dual_simplex_init(&reliability->trial, domain);
}

void reliability_free(struct reliability *reliability)
{
    pseudocosts_free(&reliability->costs);
    dual_simplex_free(&reliability->trial);
    free(reliability->numbers.items);
    free(reliability->saved.items);
    free(reliability->order.items);
}

void reliability_record(struct reliability *reliability, struct price_split split, int side, double loss)
{
    if (split.moved[side] > 1e-3 && isfinite(loss))
        pseudocosts_record(&reliability->costs, price_split_key(split), side,
                           MAX(loss, 0) / split.moved[side]);
}

/* The choice of a split at one node. */
struct choice {
    struct reliability *reliability;
    const struct master_lp *lp;
    double objective, target;
};

struct estimate {
    double losses[2];
    double score;
};

/* A side that loses nothing still lets the other count. */
static struct estimate score_losses(const struct choice *choice, double first, double second)
{
    double gap = choice->objective - choice->target, little = 1e-6 * gap;
    first = MIN(first, gap), second = MIN(second, gap);
    return (struct estimate){{first, second}, MAX(first, little) * MAX(second, little)};
}

static struct estimate from_pseudocosts(const struct choice *choice, struct price_split split)
{
    const struct pseudocosts *costs = &choice->reliability->costs;
    uint64_t key = price_split_key(split);
    return score_losses(choice, split.moved[0] * pseudocosts_mean(costs, key, 0),
                        split.moved[1] * pseudocosts_mean(costs, key, 1));
}

static double solve_side(const struct choice *choice, struct price_split split, const index_list *groups)
{
    struct dual_simplex *trial = &choice->reliability->trial;
    master_lp_copy(&trial->lp, choice->lp);
    EACH (group, *groups)
        master_lp_restrict(&trial->lp, price_split_place(choice->lp->master, split, *group), *group);
    dual_simplex_solve(trial, choice->target, choice->lp->master->task->context->tuning->price_probe_pivots);
    return fmax(master_lp_objective(&trial->lp), choice->target);
}

/* Gives the groups new lists of live entries, and keeps the old. False if one is empty. */
static bool filter_groups(struct reliability *reliability, const index_list *groups)
{
    struct domain *domain = reliability->domain;
    size_t total = 0;
    reliability->saved.count = 0;
    for (size_t i = 0; i < groups->count && groups->items[i] != NONE; i++) {
        PUSH(reliability->saved, domain->live[groups->items[i]]);
        total += LAST(reliability->saved).count;
    }
    RESERVE(reliability->numbers, total);
    uint32_t *next = reliability->numbers.items;
    bool inhabited = true;
    for (size_t i = 0; i < reliability->saved.count; i++) {
        struct live_entries *live = &domain->live[groups->items[i]];
        *live = (struct live_entries){live->table, next, domain_filter(domain, groups->items[i], next)};
        next += live->count;
        inhabited = inhabited && live->count;
    }
    return inhabited;
}

static void set_bounds(struct domain *domain, struct price_split split, const index_list *groups,
                       struct interval bounds)
{
    EACH (group, *groups)
        domain->bounds[price_split_place(domain->master, split, *group)] = bounds;
}

/* Returns what the side loses, and leaves the domain as it was. */
static double probe(const struct choice *choice, struct price_split split, int side)
{
    struct reliability *reliability = choice->reliability;
    struct domain *domain = reliability->domain;
    const index_list *groups = &reliability->orbit->sides[side];
    struct interval bounds = domain->bounds[split.place];
    set_bounds(domain, split, groups, price_split_side(split, side, bounds));
    double loss = choice->objective -
                  (filter_groups(reliability, groups) ? solve_side(choice, split, groups) : choice->target);
    set_bounds(domain, split, groups, bounds);
    for (size_t i = 0; i < reliability->saved.count; i++)
        domain->live[groups->items[i]] = reliability->saved.items[i];
    reliability_record(reliability, split, side, loss);
    return loss;
}

static struct estimate from_probes(const struct choice *choice, struct price_split split)
{
    orbit_divide(choice->reliability->orbit, split);
    double first = probe(choice, split, 0);
    return score_losses(choice, first, probe(choice, split, 1));
}

static void rank_splits(const struct choice *choice, const split_list *splits)
{
    binary_heap *order = &choice->reliability->order;
    order->count = 0;
    for (uint32_t i = 0; i < splits->count; i++)
        heap_push(order, (struct heap_item){-from_pseudocosts(choice, splits->items[i]).score, i});
}

struct price_split reliability_choose(struct reliability *reliability, const struct master_lp *lp,
                                      const split_list *splits, double target, int *side)
{
    const struct tuning *tuning = lp->master->task->context->tuning;
    struct choice choice = {reliability, lp, master_lp_objective(lp), target};
    struct estimate best = {.score = -1};
    struct price_split chosen = splits->items[0];
    rank_splits(&choice, splits);
    for (size_t probes = 0, rank = 0; reliability->order.count; rank++) {
        struct price_split split = splits->items[heap_pop(&reliability->order).first];
        bool reliable =
            pseudocosts_trials(&reliability->costs, price_split_key(split)) >= tuning->price_reliability;
        bool probed = !reliable && splits->count > 1 && probes++ < tuning->price_probes;
        struct estimate estimate = probed ? from_probes(&choice, split) : from_pseudocosts(&choice, split);
        if (estimate.score > best.score && (probed || reliable || !rank))
            best = estimate, chosen = split;
    }
    *side = best.losses[1] < best.losses[0];
    return chosen;
}
