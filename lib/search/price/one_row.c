#include "search/price/one_row.h"

#include <math.h>
#include <stdlib.h>

#include "base/tolerance.h"
#include "model/cells/cell_range.h"
#include "search/price/knapsack.h"

/* What the row may be off by, as a share of its terms and its limit. */
static const double ROW_ROUNDING = 4 * DATA_ROUNDING;

/*
 * A solution that fills the row passes a threshold only by rounding, if at all. Where the best is such a tie,
 * the others are sought in two parts.
 */
enum solutions {
    ALL_SOLUTIONS,
    WITH_ROOM_TO_SPARE,
    WITHOUT_OPEN_ENDS,
};

struct converter {
    const struct dual_bound *bound;
    const struct domain *domain;
    double sign;      /* that makes the row's binding limit an upper one */
    uint32_t *chosen; /* by group */

    /* Of the last problem. */
    enum solutions sought;
    struct knapsack_problem problem;
    struct compensated forgone; /* what the favoured entries lose, where the best are not allowed */
    double size;                /* of the row's terms */
    bool strict;                /* some group without a choice is at an open end */
    bool rounded;               /* the row has values from the tables */
    bool tie;                   /* its solution fills the row, but for rounding */

    /* Scratch. */
    struct priced_term *terms;
    double *levels; /* by term */
};

static double coefficient_of(const struct converter *converter, struct entries rows)
{
    return rows.count ? converter->sign * rows.items->value : 0;
}

static bool is_knapsack(const struct converter *converter)
{
    const struct master *master = converter->domain->master;
    for (size_t g = 0; g < master->groups; g++) {
        EACH (feature, master->tables[g].features)
            if (master->tables[g].has_vertices ||
                (feature->boxed && feature->cost * coefficient_of(converter, feature->rows) > 0))
                return false;
    }
    for (size_t j = master->rows; j < master->columns.count; j++) {
        const struct master_column *column = &master->columns.items[j];
        if (column->cost * coefficient_of(converter, column->rows) > 0)
            return false;
    }
    return true;
}

/* Whether the row presses a feature's level against a threshold that it must not touch. */
static bool is_at_open_end(const struct converter *converter, const struct feature *feature, double level)
{
    const struct grid *grid = converter->domain->master->task->grid;
    if (!feature->boxed)
        return false;
    uint32_t v = feature->symbol.index;
    double coefficient = coefficient_of(converter, feature->rows);
    struct run cell = {grid_locate(grid, v, level), grid_locate(grid, v, level)};
    struct strictness open = cell_strictness(grid, v, cell);
    return (coefficient > 0 && open.lower && level == cell_range(grid, v, cell).lower) ||
           (coefficient < 0 && open.upper && level == cell_range(grid, v, cell).upper);
}

static bool has_open_end(const struct converter *converter, const struct column_table *table)
{
    const double *level = converter->levels + table->first_feature;
    EACH (feature, table->features)
        if (is_at_open_end(converter, feature, *level++))
            return true;
    return false;
}

/* Sets the group's levels to the favoured corner of an entry, and returns what that weighs. */
static struct compensated weigh(struct converter *converter, size_t group, uint32_t number)
{
    const struct column_table *table = &converter->domain->master->tables[group];
    double *corner = converter->levels + table->first_feature;
    struct compensated weight = {0};
    domain_set_terms(converter->domain, group, converter->bound->weights + table->first_feature,
                     converter->terms);
    domain_corner(converter->domain, group, converter->terms, number, corner);
    EACH (feature, table->features) {
        compensated_add_product(&weight, coefficient_of(converter, feature->rows), *corner++);
        converter->rounded = converter->rounded || (!feature->boxed && feature->rows.count);
    }
    return weight;
}

static struct compensated difference(struct compensated a, struct compensated b)
{
    compensated_add(&a, -b.high);
    a.low -= b.low;
    return a;
}

static bool is_allowed(struct converter *converter, uint32_t group, uint32_t number)
{
    if (converter->sought != WITHOUT_OPEN_ENDS)
        return true;
    weigh(converter, group, number);
    return !has_open_end(converter, &converter->domain->master->tables[group]);
}

/* The place of the best live entry that is allowed. `values` are the bound's, for the group's live entries.
 */
static size_t favour_entry(struct converter *converter, uint32_t group, const double *values)
{
    struct live_entries live = converter->domain->live[group];
    size_t favoured = 0;
    double best = -INFINITY, allowed = -INFINITY;
    for (size_t i = 0; i < live.count; i++) {
        best = MAX(best, values[i]);
        if (values[i] > allowed && is_allowed(converter, group, live.numbers[i]))
            allowed = values[favoured = i];
    }
    compensated_add(&converter->forgone, best - allowed);
    return favoured;
}

static void add_class(struct converter *converter, uint32_t group, const double *values)
{
    struct live_entries live = converter->domain->live[group];
    size_t favoured = favour_entry(converter, group, values), before = converter->problem.items.count;
    struct compensated base = weigh(converter, group, converter->chosen[group] = live.numbers[favoured]);
    bool open = has_open_end(converter, &converter->domain->master->tables[group]);
    for (size_t i = 0; i < live.count; i++)
        if (i != favoured && values[favoured] - values[i] < converter->problem.gap &&
            is_allowed(converter, group, live.numbers[i]))
            PUSH(converter->problem.items,
                 (struct knapsack_item){difference(weigh(converter, group, live.numbers[i]), base),
                                        values[favoured] - values[i], group, live.numbers[i]});
    converter->strict = converter->strict || (open && converter->problem.items.count == before);
    converter->problem.room = difference(converter->problem.room, base);
    converter->size += fabs(base.high);
}

static void add_columns(struct converter *converter)
{
    const struct master *master = converter->domain->master;
    for (size_t j = master->rows, f = master->features + j; j < master->columns.count; j++, f++) {
        struct interval bounds = converter->domain->bounds[master->coordinates + j];
        double weight = converter->bound->weights[f],
               coefficient = coefficient_of(converter, master->columns.items[j].rows);
        converter->levels[f] = weight > 0   ? bounds.upper
                               : weight < 0 ? bounds.lower
                                            : interval_clamp(bounds, 0);
        compensated_add_product(&converter->problem.room, -coefficient, converter->levels[f]);
        converter->size += fabs(coefficient * converter->levels[f]);
    }
}

/* A row may be off by rounding, unless that would carry a value over a threshold. Returns by how much. */
static double convert(struct converter *converter)
{
    const struct master *master = converter->domain->master;
    struct interval limits = converter->domain->bounds[master->coordinates];
    double limit = converter->sign > 0 ? limits.upper : -limits.lower;
    const double *values = converter->bound->values.items;
    converter->problem.room = (struct compensated){limit, 0};
    converter->forgone = (struct compensated){0};
    converter->problem.items.count = 0, converter->size = 0, converter->strict = false;
    for (uint32_t g = 0; g < master->groups; values += converter->domain->live[g++].count)
        add_class(converter, g, values);
    add_columns(converter);
    converter->size += fabs(limit);
    converter->problem.resolution = DATA_ROUNDING / 8 * converter->size;
    double rounding = converter->strict && !converter->rounded ? 0 : ROW_ROUNDING * converter->size;
    if (converter->sought == WITH_ROOM_TO_SPARE)
        rounding = -ROW_ROUNDING / 2 * converter->size;
    compensated_add(&converter->problem.room, rounding);
    return rounding;
}

static void offer(struct converter *converter, const index_list *changes, struct piece_solver *pieces)
{
    assert(converter->problem.items.items || !changes->count);
    EACH (item, *changes)
        converter->chosen[converter->problem.items.items[*item].class] =
            converter->problem.items.items[*item].number;
    for (size_t g = 0; g < converter->domain->master->groups; g++)
        weigh(converter, g, converter->chosen[g]);
    piece_solver_try(pieces, converter->chosen, converter->levels);
}

static double solve(struct converter *converter, enum solutions sought, struct piece_solver *pieces,
                    size_t *work)
{
    const struct task *task = converter->domain->master->task;
    double bound = converter->bound->bound;
    converter->sought = sought;
    converter->problem.price = fabs(converter->bound->duals[0]);
    converter->problem.gap =
        (bound - pieces->search->cutoff) * (1 + LOSS_ROUNDING) + SUM_ROUNDING * fabs(bound);
    converter->problem.allowance = (task_cutoff(task, bound) - bound) / 2;
    converter->problem.work_limit = task->context->tuning->price_knapsack_work;
    double rounding = convert(converter),
           forgone = compensated_value(converter->forgone) * (1 - SUM_ROUNDING);
    if (isinf(forgone))
        return -INFINITY;
    converter->problem.gap -= forgone;
    struct knapsack_result result = knapsack_solve(&converter->problem);
    if (result.found)
        offer(converter, &result.changes, pieces);
    free(result.changes.items);
    converter->tie = result.found && result.room <= 2 * ROW_ROUNDING * converter->size;
    *work += result.work;
    return bound - forgone - result.least_loss * (1 - SUM_ROUNDING) +
           converter->problem.price * MAX(rounding, 0);
}

static double solve_minding_ties(struct converter *converter, struct piece_solver *pieces, size_t *work)
{
    double bound = solve(converter, ALL_SOLUTIONS, pieces, work);
    if (!converter->tie || !(bound > pieces->search->cutoff))
        return bound;
    double spare = solve(converter, WITH_ROOM_TO_SPARE, pieces, work);
    double closed = solve(converter, WITHOUT_OPEN_ENDS, pieces, work);
    return spare < bound && closed < bound ? MAX(spare, closed) : bound;
}

double one_row_solve(const struct dual_bound *bound, struct piece_solver *pieces, size_t *work)
{
    const struct master *master = bound->lp->master;
    if (master->rows != 1 || master->wide || master->task->options->top > 1 || bound->duals[0] == 0 ||
        isinf(bound->bound))
        return INFINITY;
    struct converter converter = {bound,
                                  bound->lp->domain,
                                  copysign(1, bound->duals[0]),
                                  NEW(uint32_t, master->groups),
                                  .terms = NEW(struct priced_term, master->most_features),
                                  NEW(double, bound->lp->terms.count)};
    double result = is_knapsack(&converter) ? solve_minding_ties(&converter, pieces, work) : INFINITY;
    free(converter.problem.items.items);
    free(converter.chosen);
    free(converter.terms);
    free(converter.levels);
    return isnan(result) ? INFINITY : result;
}
