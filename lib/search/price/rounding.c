#include "search/price/rounding.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/tolerance.h"

void rounding_init(struct rounding *rounding, const struct master_lp *lp)
{
    *rounding = (struct rounding){lp,
                                  NEW(uint32_t, lp->master->groups),
                                  NEW(double, lp->terms.count),
                                  NEW(double, lp->rows),
                                  .terms = NEW(struct priced_term, lp->width),
                                  NEW(double, lp->width),
                                  NEW(double, lp->rows)};
}

void rounding_free(struct rounding *rounding)
{
    void *arrays[] = {rounding->chosen, rounding->levels, rounding->activities,
                      rounding->terms,  rounding->corner, rounding->changes};
    for (size_t i = 0; i < COUNT_OF(arrays); i++)
        free(arrays[i]);
}

static void set_level(struct rounding *rounding, size_t f, double level)
{
    const struct master_term *term = &rounding->lp->terms.items[f];
    double change = level - rounding->levels[f];
    EACH (entry, term->rows)
        rounding->activities[entry->index] += entry->value * change;
    rounding->score += term->cost * change;
    rounding->levels[f] = level;
}

static double feature_value(const struct column_table *table, const struct feature *feature,
                            const double *entry, double mean)
{
    if (!feature->boxed)
        return entry[feature->offset];
    return table->coordinates.items[feature->offset / 2].whole ? round(mean) : mean;
}

/* What an entry is worth at the duals; minus infinity unless it holds the means. */
static double worth_at_means(const struct column_table *table, const double *entry, const double *means,
                             const double *weights)
{
    double worth = 0;
    EACH (feature, table->features) {
        double value = feature_value(table, feature, entry, *means++);
        if (feature->boxed && (value < -entry[feature->offset] || value > entry[feature->offset + 1]))
            return -INFINITY;
        worth += *weights++ * value;
    }
    return worth;
}

static uint32_t find_holder(struct rounding *rounding, size_t group)
{
    const struct domain *domain = rounding->lp->domain;
    const struct column_table *table = &domain->master->tables[group];
    const double *means = rounding->levels + table->first_feature,
                 *weights = rounding->lp->weights + table->first_feature;
    uint32_t holder = NONE;
    double most = -INFINITY;
    for (size_t i = 0; i < domain->live[group].count; i++) {
        uint32_t number = domain->live[group].numbers[i];
        double worth = worth_at_means(table, domain_entry(domain, group, number), means, weights);
        if (worth > most)
            most = worth, holder = number;
    }
    rounding->work += 2 * domain->live[group].count;
    return holder;
}

/* False if no live piece is known to hold the means. A table of vertices cannot tell. */
static bool round_group(struct rounding *rounding, uint32_t group)
{
    const struct column_table *table = &rounding->lp->master->tables[group];
    if (table->has_vertices)
        return false;
    uint32_t number = rounding->chosen[group] = find_holder(rounding, group);
    for (size_t i = 0, f = table->first_feature; number != NONE && i < table->features.count; i++, f++)
        set_level(rounding, f,
                  feature_value(table, &table->features.items[i],
                                domain_entry(rounding->lp->domain, group, number), rounding->levels[f]));
    return number != NONE;
}

static double row_excess(const struct master_lp *lp, size_t row, double activity)
{
    double excess = fabs(activity - interval_clamp(master_lp_column_bounds(lp, row), activity));
    return excess > lp->master->columns.items[row].tolerance ? excess : 0;
}

static double total_excess(const struct rounding *rounding)
{
    double excess = 0;
    for (size_t i = 0; i < rounding->lp->rows; i++)
        excess += row_excess(rounding->lp, i, rounding->activities[i]);
    return excess;
}

/* By how much less the rows would be broken with the group at the scratch corner. */
static double corner_relief(struct rounding *rounding, const struct column_table *table)
{
    const struct master_lp *lp = rounding->lp;
    double relief = 0;
    for (size_t i = 0; i < table->features.count; i++)
        EACH (entry, table->features.items[i].rows)
            rounding->changes[entry->index] +=
                entry->value * (rounding->corner[i] - rounding->levels[table->first_feature + i]);
    EACH (feature, table->features) {
        EACH (entry, feature->rows) {
            double activity = rounding->activities[entry->index];
            relief += row_excess(lp, entry->index, activity) -
                      row_excess(lp, entry->index, activity + rounding->changes[entry->index]);
            rounding->changes[entry->index] = 0;
        }
    }
    return relief;
}

/* Sets the scratch corner to that of an entry which the duals favour. */
static void favour_corner(struct rounding *rounding, uint32_t group, uint32_t number)
{
    const struct master_lp *lp = rounding->lp;
    domain_set_terms(lp->domain, group, lp->weights + lp->master->tables[group].first_feature,
                     rounding->terms);
    domain_corner(lp->domain, group, rounding->terms, number, rounding->corner);
}

static void move_to_corner(struct rounding *rounding, uint32_t group, uint32_t number)
{
    const struct column_table *table = &rounding->lp->master->tables[group];
    rounding->chosen[group] = number;
    for (size_t i = 0; i < table->features.count; i++)
        set_level(rounding, table->first_feature + i, rounding->corner[i]);
}

static double corner_gain(const struct rounding *rounding, const struct column_table *table)
{
    double gain = 0;
    for (size_t i = 0; i < table->features.count; i++)
        gain += table->features.items[i].cost *
                (rounding->corner[i] - rounding->levels[table->first_feature + i]);
    return gain;
}

/* A rounded group gives back what it does not need of the rows. */
static void release_slack(struct rounding *rounding, uint32_t group)
{
    const struct column_table *table = &rounding->lp->master->tables[group];
    favour_corner(rounding, group, rounding->chosen[group]);
    if (corner_gain(rounding, table) >= 0 && corner_relief(rounding, table) >= 0)
        move_to_corner(rounding, group, rounding->chosen[group]);
}

struct move {
    uint32_t group, number;
    double merit;
};

/*
 * While rows are broken, a move is worth what it mends for each unit that it costs at the duals, which count
 * the room that it leaves in other rows too. A move that only just mends them is then as cheap as any.
 */
static double repair_merit(struct rounding *rounding, const struct column_table *table)
{
    double relief = corner_relief(rounding, table), loss = 0;
    for (size_t i = 0, f = table->first_feature; relief > 0 && i < table->features.count; i++, f++)
        loss += rounding->lp->weights[f] * (rounding->levels[f] - rounding->corner[i]);
    return relief / (MAX(loss, 0) + MAX(-corner_gain(rounding, table), 0) / 4 +
                     LEAST_GAP * fabs(rounding->score) + UNDERFLOW_MARGIN);
}

static void consider_group(struct rounding *rounding, uint32_t group, bool broken, struct move *best)
{
    const struct domain *domain = rounding->lp->domain;
    const struct column_table *table = &domain->master->tables[group];
    domain_set_terms(domain, group, rounding->lp->weights + table->first_feature, rounding->terms);
    for (size_t i = 0; i < domain->live[group].count; i++) {
        domain_corner(domain, group, rounding->terms, domain->live[group].numbers[i], rounding->corner);
        double merit = broken ? repair_merit(rounding, table) : corner_gain(rounding, table);
        if (merit > best->merit && (broken || corner_relief(rounding, table) >= 0))
            *best = (struct move){group, domain->live[group].numbers[i], merit};
    }
    rounding->work += (broken ? 24 : 8) * domain->live[group].count;
}

/* False if there is none. */
static bool make_best_move(struct rounding *rounding, bool broken)
{
    struct move best = {NONE, NONE, broken ? 0 : LEAST_GAP * fabs(rounding->score)};
    for (uint32_t g = 0; g < rounding->lp->master->groups; g++)
        consider_group(rounding, g, broken, &best);
    if (best.group == NONE)
        return false;
    favour_corner(rounding, best.group, best.number);
    move_to_corner(rounding, best.group, best.number);
    return true;
}

static bool round_solution(struct rounding *rounding, const struct mixture *mixture)
{
    const struct master *master = rounding->lp->master;
    rounding->score = master_lp_objective(rounding->lp);
    memcpy(rounding->levels, mixture->means, rounding->lp->terms.count * sizeof *rounding->levels);
    memcpy(rounding->activities, mixture->means + master->features,
           master->rows * sizeof *rounding->activities);
    memcpy(rounding->chosen, mixture->chosen, master->groups * sizeof *rounding->chosen);
    EACH_MIXED_GROUP(mixed, mixture)
    if (mixed.count > 1 && !round_group(rounding, mixed.items->group))
        return false;
    for (size_t j = master->rows; j < master->columns.count; j++)
        if (master->columns.items[j].whole)
            set_level(rounding, master->features + j, round(rounding->levels[master->features + j]));
    return true;
}

/* Of each kind, besides one for each row. */
enum { MOST_MOVES = 4 };

bool rounding_run(struct rounding *rounding, const struct mixture *mixture, double cutoff)
{
    if (!round_solution(rounding, mixture))
        return false;
    EACH_MIXED_GROUP(mixed, mixture)
    if (!rounding->lp->master->tables[mixed.items->group].has_vertices)
        release_slack(rounding, mixed.items->group);
    size_t most = MOST_MOVES + rounding->lp->rows;
    for (size_t moves = 0; total_excess(rounding) > 0; moves++)
        if (moves == 2 * most || !make_best_move(rounding, true))
            return false;
    for (size_t moves = 0; moves < most && make_best_move(rounding, false);)
        moves++;
    return rounding->score > cutoff;
}
