#include "milp/lp.h"

#include "base/deadline.h"
#include "milp/certificate.h"
#include "milp/rational_simplex.h"
#include "milp/simplex.h"

/* What rationals may spend on a bound, which a search can do without, and on a point. */
static const size_t WORK_FOR_BOUND = 1 << 19, WORK_FOR_POINT = 1 << 28;

/* With more basic columns than this, rationals are too slow to be asked for the last digits. */
enum { FEW_BASIC_COLUMNS = 40 };

struct lp {
    struct lp_data data;
    bool has_units;
    struct simplex *simplex; /* made at the first solve */
    struct lp_vertex vertex;
    number_list reduced, ray;
    double bound, priced_bound;
    bool tight;
};

struct lp *lp_new(size_t columns)
{
    struct lp *lp = NEW(struct lp, 1);
    RESERVE(lp->data.columns, columns);
    RESERVE(lp->data.entries, 1);
    for (size_t j = 0; j < columns; j++)
        PUSH(lp->data.columns, (struct lp_column){WHOLE_LINE, .unit = 1});
    return lp;
}

void lp_free(struct lp *lp)
{
    if (!lp)
        return;
    simplex_free(lp->simplex);
    void *blocks[] = {lp->data.columns.items,  lp->data.rows.items,     lp->data.entries.items,
                      lp->vertex.values.items, lp->vertex.prices.items, lp->vertex.standings.items,
                      lp->reduced.items,       lp->ray.items,           lp};
    for (size_t i = 0; i < COUNT_OF(blocks); i++)
        free(blocks[i]);
}

void lp_set_units(struct lp *lp, const double *units)
{
    lp->has_units = true;
    for (size_t j = 0; units && j < lp->data.columns.count; j++)
        lp->data.columns.items[j].unit = units[j];
}

void lp_add_row(struct lp *lp, const struct entry *entries, size_t count, struct interval limits)
{
    for (size_t i = 0; i < count; i++)
        PUSH(lp->data.entries, entries[i]);
    PUSH(lp->data.rows, (struct lp_row){limits, .end = lp->data.entries.count});
}

struct lp_column *lp_column(struct lp *lp, size_t column)
{
    return &lp->data.columns.items[column];
}

struct lp_row *lp_row(struct lp *lp, size_t row)
{
    return &lp->data.rows.items[row];
}

static void prepare(struct lp *lp)
{
    size_t columns = lp->data.columns.count, rows = lp->data.rows.count;
    lp->simplex = lp->simplex ? lp->simplex : simplex_new(&lp->data, lp->has_units);
    RESERVE(lp->vertex.values, columns + 1);
    RESERVE(lp->reduced, columns + 1);
    RESERVE(lp->vertex.prices, rows + 1);
    RESERVE(lp->ray, rows + 1);
    RESERVE(lp->vertex.standings, columns + rows + 1);
}

static bool is_void(struct interval range)
{
    return interval_is_empty(range) || range.lower == INFINITY || range.upper == -INFINITY;
}

static bool has_void_range(const struct lp_data *data)
{
    EACH (column, data->columns)
        if (is_void(column->bounds))
            return true;
    EACH (row, data->rows)
        if (is_void(row->limits))
            return true;
    return false;
}

static bool is_large(const struct lp *lp)
{
    size_t basic = 0;
    for (size_t j = 0; j < lp->data.columns.count; j++)
        basic += lp->vertex.standings.items[j] == STANDING_BASIC;
    return basic > FEW_BASIC_COLUMNS;
}

/* The primal method has no ray, but its last prices are those of the sum of the excesses. */
static bool proves_infeasible(struct lp *lp)
{
    const double *values = lp->vertex.values.items;
    return (simplex_ray(lp->simplex, lp->ray.items) &&
            certify_infeasible(&lp->data, lp->ray.items, values)) ||
           certify_infeasible(&lp->data, lp->vertex.prices.items, values);
}

/* For a bound alone, it is enough that no better prices could matter to a search. */
static bool bound_suffices(const struct lp *lp)
{
    double cost = 0, size = 0;
    for (size_t j = 0; j < lp->data.columns.count; j++) {
        const struct lp_column *column = &lp->data.columns.items[j];
        cost += column->cost * lp->vertex.values.items[j];
        size += fabs(column->cost) * (fabs(lp->vertex.values.items[j]) + column->unit);
    }
    return cost - lp->bound <= DEFAULT_GAP * size;
}

static bool point_suffices(struct lp *lp, bool roughly)
{
    struct residuals residuals = certify_point(&lp->data, &lp->vertex);
    lp->tight = residuals.cost - lp->bound <= residuals.cost_rounding;
    if (residuals.ambiguous)
        return false;
    if (roughly)
        return residuals.excess <= FEASIBILITY_TOLERANCE / 2 && bound_suffices(lp) &&
               residuals.cost - lp->bound <=
                   residuals.cost_rounding * (FEASIBILITY_TOLERANCE / DATA_ROUNDING);
    return residuals.excess <= 2 * DATA_ROUNDING && lp->tight;
}

/* Returns Clp's verdict if it stands up to the checks that the need calls for. */
static enum lp_status solve_in_doubles(struct lp *lp, enum lp_need need, bool primal, double time_limit,
                                       enum lp_status *claim)
{
    *claim = simplex_solve(lp->simplex, primal, time_limit, &lp->vertex);
    if (*claim == LP_INFEASIBLE && proves_infeasible(lp))
        return LP_INFEASIBLE;
    lp->bound = lp->priced_bound = certify_bound(&lp->data, lp->vertex.prices.items, lp->reduced.items);
    bool stands = *claim == LP_OPTIMAL && need != LP_EXACT &&
                  (need == LP_POINT ? point_suffices(lp, is_large(lp)) : bound_suffices(lp));
    return stands ? LP_OPTIMAL : LP_UNKNOWN;
}

static enum lp_status solve_in_rationals(struct lp *lp, enum lp_need need, double time_limit)
{
    enum lp_status status = rational_simplex(
        &lp->data, time_limit, need == LP_BOUND ? WORK_FOR_BOUND : WORK_FOR_POINT, &lp->vertex, &lp->bound);
    lp->tight = status == LP_OPTIMAL;
    if (status == LP_OPTIMAL || status == LP_UNBOUNDED)
        lp->priced_bound = certify_bound(&lp->data, lp->vertex.prices.items, lp->reduced.items);
    return status;
}

/* The dual method makes up bounds for free columns, and can then call a feasible program infeasible. */
static enum lp_status decide(struct lp *lp, enum lp_need need, double time_limit)
{
    enum lp_status claim = LP_UNKNOWN, status = solve_in_doubles(lp, need, false, time_limit, &claim);
    if (status == LP_UNKNOWN && (claim != LP_OPTIMAL || !bound_suffices(lp)) && !deadline_passed(time_limit))
        status = solve_in_doubles(lp, need, true, time_limit, &claim);
    if (status != LP_UNKNOWN || need == LP_GUESS)
        return status == LP_UNKNOWN ? claim : status;
    status = deadline_passed(time_limit) ? LP_UNKNOWN : solve_in_rationals(lp, need, time_limit);
    bool usable = status == LP_UNKNOWN && claim == LP_OPTIMAL && need == LP_POINT && point_suffices(lp, true);
    return usable ? LP_OPTIMAL : status;
}

enum lp_status lp_solve(struct lp *lp, enum lp_need need, double time_limit)
{
    prepare(lp);
    lp->tight = false;
    enum lp_status status = has_void_range(&lp->data) ? LP_INFEASIBLE : decide(lp, need, time_limit);
    if (status == LP_INFEASIBLE || status == LP_UNBOUNDED)
        lp->bound = lp->priced_bound = status == LP_INFEASIBLE ? INFINITY : -INFINITY;
    return status;
}

const double *lp_solution(const struct lp *lp)
{
    return lp->vertex.values.items;
}

const double *lp_prices(const struct lp *lp)
{
    return lp->vertex.prices.items;
}

const double *lp_reduced_costs(const struct lp *lp)
{
    return lp->reduced.items;
}

double lp_bound(const struct lp *lp)
{
    return lp->bound;
}

double lp_priced_bound(const struct lp *lp)
{
    return lp->priced_bound;
}

bool lp_is_tight(const struct lp *lp)
{
    return lp->tight;
}

void lp_set_basis(struct lp *lp, const uint8_t *standings)
{
    prepare(lp);
    simplex_set_basis(lp->simplex, standings);
}

const uint8_t *lp_basis(const struct lp *lp)
{
    return lp->vertex.standings.items;
}

size_t lp_iterations(const struct lp *lp)
{
    return lp->simplex ? simplex_iterations(lp->simplex) : 0;
}
