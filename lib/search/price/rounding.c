#include "search/price/rounding.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/tolerance.h"
#include "model/cells/grid.h"

void rounding_init(struct rounding *rounding, const struct domain *domain, struct search *search)
{
    const struct master *master = domain->master;
    const struct task *task = master->task;
    *rounding = (struct rounding){domain,
                                  search,
                                  {task->program, task->grid, task->sign, task->context, task->auxiliary,
                                   master->grouping.settled, master->units},
                                  NEW(uint32_t, master->groups),
                                  NEW(double, master->rows),
                                  NEW(struct run, task->grid->count),
                                  NEW(double, task->grid->count)};
    for (size_t v = 0; v < task->grid->count; v++)
        rounding->runs[v].last = task->grid->axes[v].value_cells - 1;
}

void rounding_free(struct rounding *rounding)
{
    leaf_problem_free(&rounding->problem);
    free(rounding->chosen);
    free(rounding->activities);
    free(rounding->runs);
    free(rounding->point);
}

static void enter_piece(struct rounding *rounding, size_t group, uint32_t number, const double *means)
{
    const struct grid *grid = rounding->problem.grid;
    const struct column_table *table = &rounding->domain->master->tables[group];
    for (size_t c = 0; c < table->coordinates.count; c++) {
        struct coordinate coordinate = table->coordinates.items[c];
        struct interval side = entry_side(domain_entry(rounding->domain, group, number), c);
        double *value = &rounding->point[coordinate.variable];
        rounding->runs[coordinate.variable] = coordinate_run(grid, coordinate, side);
        *value =
            coordinate.by_value ? side.lower : grid_sample(grid, coordinate.variable, (uint32_t)side.lower);
        if (coordinate.whole && coordinate.feature != NONE)
            *value =
                fmin(fmax(round(means[table->first_feature + coordinate.feature]), side.lower), side.upper);
    }
}

/* Sets the runs, and a point within them. Returns a hash of it. */
static uint64_t enter_pieces(struct rounding *rounding, const uint32_t *chosen, const double *means)
{
    const struct master *master = rounding->domain->master;
    memcpy(rounding->point, master->grouping.sample, master->task->grid->count * sizeof *rounding->point);
    for (size_t g = 0; g < master->groups; g++)
        enter_piece(rounding, g, chosen[g], means);
    for (size_t j = 0; j < master->columns.count; j++)
        if (master->columns.items[j].whole && !isnan(means[master->features + j]))
            rounding->point[master->columns.items[j].variable] = round(means[master->features + j]);
    uint64_t hash = 1;
    for (size_t v = 0; v < master->task->grid->count; v++)
        hash = random_mix(hash + number_bits(rounding->point[v]));
    return hash;
}

/* In looks at an entry: an LP, and some evaluations of the model. */
static size_t leaf_work(const struct model *model)
{
    return 100000 + 500 * model->variables.count + 100 * model->blocks.count;
}

static struct leaf_result solve_leaves(struct rounding *rounding, bool held)
{
    const struct task *task = rounding->search->task;
    struct leaf_mip_request request = {rounding->search->cutoff, .held = held};
    struct leaf_result result =
        leaf_problem_solve(&rounding->problem, rounding->runs, request, rounding->point);
    rounding->work += leaf_work(task->grid->model);
    if (result.status == LP_OPTIMAL && task->auxiliary)
        result.score = task_score(task, rounding->point);
    if (result.status == LP_OPTIMAL || result.status == LP_UNBOUNDED)
        rounding->points += search_offer(rounding->search, rounding->point, result.score,
                                         score_noise(result.score, result.size));
    return result;
}

static void try_pieces(struct rounding *rounding, const uint32_t *chosen, const double *means)
{
    uint64_t hash = enter_pieces(rounding, chosen, means);
    if (hash != rounding->last)
        solve_leaves(rounding, true);
    rounding->last = hash;
}

void rounding_try_chosen(struct rounding *rounding, const struct mixture *mixture)
{
    try_pieces(rounding, mixture->chosen, mixture->means);
}

double rounding_solve_chosen(struct rounding *rounding, const struct mixture *mixture)
{
    enter_pieces(rounding, mixture->chosen, mixture->means);
    return solve_leaves(rounding, false).bound;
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

static uint32_t find_holder(const struct domain *domain, size_t group, const double *means,
                            const double *weights)
{
    const struct column_table *table = &domain->master->tables[group];
    uint32_t holder = NONE;
    double most = -INFINITY;
    for (size_t i = 0; i < domain->live[group].count; i++) {
        uint32_t number = domain->live[group].numbers[i];
        double worth = worth_at_means(table, domain_entry(domain, group, number),
                                      means + table->first_feature, weights + table->first_feature);
        if (worth > most)
            most = worth, holder = number;
    }
    return holder;
}

/* Returns what the score gains. */
static double move_term(struct rounding *rounding, const struct master_term *term, double change)
{
    EACH (entry, term->rows)
        rounding->activities[entry->index] += entry->value * change;
    return term->cost * change;
}

/* Returns what the score gains; minus infinity if no live piece holds the means. */
static double round_group(struct rounding *rounding, const struct master_lp *lp, const double *means,
                          uint32_t group)
{
    const struct column_table *table = &lp->master->tables[group];
    uint32_t number = rounding->chosen[group] = find_holder(lp->domain, group, means, lp->weights);
    double gain = number == NONE ? -INFINITY : 0;
    for (size_t i = 0, f = table->first_feature; number != NONE && i < table->features.count; i++, f++) {
        double value = feature_value(table, &table->features.items[i],
                                     domain_entry(lp->domain, group, number), means[f]);
        gain += move_term(rounding, &lp->terms.items[f], value - means[f]);
    }
    return gain;
}

static bool meets_rows(const struct rounding *rounding, const struct master_lp *lp)
{
    for (size_t i = 0; i < lp->rows; i++)
        if (fabs(rounding->activities[i] -
                 interval_clamp(master_lp_column_bounds(lp, i), rounding->activities[i])) >
            2 * lp->master->columns.items[i].tolerance)
            return false;
    return true;
}

void rounding_try(struct rounding *rounding, const struct mixture *mixture, const struct master_lp *lp)
{
    const struct master *master = lp->master;
    double score = master_lp_objective(lp);
    memcpy(rounding->activities, mixture->means + master->features,
           master->rows * sizeof *rounding->activities);
    memcpy(rounding->chosen, mixture->chosen, master->groups * sizeof *rounding->chosen);
    EACH_MIXED_GROUP(mixed, mixture)
    if (mixed.count > 1 && score > -INFINITY)
        score += round_group(rounding, lp, mixture->means, mixed.items->group);
    for (size_t j = master->rows, f = master->features + j; j < master->columns.count; j++, f++)
        if (master->columns.items[j].whole)
            score += move_term(rounding, &lp->terms.items[f], round(mixture->means[f]) - mixture->means[f]);
    if (score > rounding->search->cutoff && meets_rows(rounding, lp))
        try_pieces(rounding, rounding->chosen, mixture->means);
}
