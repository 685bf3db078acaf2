#include "backend/lp.h"

#include <string.h>

#include "backend/lp_certificate.h"
#include "backend/lp_exact_limits.h"
#include "backend/lp_refinement.h"
#include "backend/rational_simplex.h"
#include "base/compensated_sum.h"

struct lp {
    struct lp_data data;
    bool has_units;
    struct simplex *simplex; /* made at the first solve */
    struct lp_vertex vertex;
    number_list reduced, ray;
    double bound, dual_objective;
    bool tight, has_ray;
    size_t solved_rows; /* at the last solve; the vertex has a basis if there are no more now */
    size_t iterations;  /* of the back ends before this one */
};

bool lp_load_backend(struct error *error)
{
    return simplex_load(error);
}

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
    lp_vertex_free(&lp->vertex);
    lp_data_free(&lp->data);
    free(lp->reduced.items);
    free(lp->ray.items);
    free(lp);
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

const struct lp_data *lp_view(const struct lp *lp)
{
    return &lp->data;
}

static bool has_basis(const struct lp *lp)
{
    return lp->solved_rows && lp->solved_rows == lp->data.rows.count;
}

/* The back end has a fixed number of columns. */
static void drop_backend(struct lp *lp)
{
    lp->iterations = lp_iterations(lp);
    simplex_free(lp->simplex);
    lp->simplex = NULL;
}

void lp_add_columns(struct lp *lp, const struct lp_column *columns, size_t count, const entry_list *rows)
{
    drop_backend(lp);
    lp_data_add_columns(&lp->data, columns, count, rows);
    if (has_basis(lp))
        lp_vertex_add_columns(&lp->vertex, &lp->data, count);
}

void lp_drop_columns(struct lp *lp, const bool *dropped)
{
    drop_backend(lp);
    if (has_basis(lp))
        lp_vertex_drop_columns(&lp->vertex, &lp->data, dropped);
    lp_data_drop_columns(&lp->data, dropped);
}

static void prepare(struct lp *lp)
{
    lp_vertex_reserve(&lp->vertex, &lp->data);
    RESERVE(lp->reduced, lp->data.columns.count + 1);
    RESERVE(lp->ray, lp->data.rows.count + 1);
    if (lp->simplex)
        return;
    lp->simplex = simplex_new(&lp->data, lp->has_units);
    if (has_basis(lp))
        simplex_set_basis(lp->simplex, lp->vertex.basis_statuses.items);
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

static bool is_large(const struct lp *lp, const struct context *context)
{
    size_t basic = 0;
    for (size_t j = 0; j < lp->data.columns.count; j++)
        basic += lp->vertex.basis_statuses.items[j] == BASIS_BASIC;
    return basic > context->tuning->rational_columns;
}

/* Keeps the multipliers, with the sign that proves it, if they show a conflict. */
static bool take_ray(struct lp *lp, const double *multipliers)
{
    double sign = certify_infeasible(&lp->data, multipliers, lp->vertex.values.items);
    for (size_t i = 0; sign != 0 && i < lp->data.rows.count; i++)
        lp->ray.items[i] = sign * multipliers[i];
    return sign != 0;
}

/* The primal method has no ray, but its last duals are those of the sum of the excesses. */
static bool proves_infeasible(struct lp *lp)
{
    return (simplex_ray(lp->simplex, lp->ray.items) && take_ray(lp, lp->ray.items)) ||
           take_ray(lp, lp->vertex.duals.items);
}

/* For a bound alone, it is enough that no better duals could matter to a search. */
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

static void certify_duals(struct lp *lp)
{
    lp->bound = lp->dual_objective = certify_bound(&lp->data, lp->vertex.duals.items, lp->reduced.items);
}

static bool meets_rows(struct residuals residuals)
{
    return residuals.excess <= 2 * DATA_ROUNDING;
}

static struct interval inset(struct interval range, struct strictness strict, double size)
{
    double margin = 4 * THRESHOLD_NEARNESS * size;
    return (struct interval){range.lower + (strict.lower ? margin : 0),
                             range.upper - (strict.upper ? margin : 0)};
}

static void inset_strict_ends(struct lp_data *data, const double *values)
{
    for (size_t i = 0; i < data->rows.count; i++) {
        struct lp_row *row = &data->rows.items[i];
        double size = row->constants;
        EACH (entry, lp_row_entries(data, i))
            size +=
                fabs(entry->value) * (fabs(values[entry->index]) + data->columns.items[entry->index].unit);
        row->limits = inset(row->limits, row->strict, size);
    }
    EACH (column, data->columns)
        column->bounds = inset(column->bounds, column->strict, fabs(*values++) + column->unit);
}

/* A point whose integers are whole will be taken as it is, so room that other values of theirs leave is no
 * use. */
static void hold_whole_values(struct lp_data *data, const double *values)
{
    for (size_t j = 0; j < data->columns.count; j++)
        if (data->columns.items[j].whole && values[j] != floor(values[j]))
            return;
    for (size_t j = 0; j < data->columns.count; j++)
        if (data->columns.items[j].whole)
            data->columns.items[j].bounds = INTERVAL_OF(values[j]);
}

/* If a point keeps well clear of the strict ends, then one that is near them owes nothing to rounding. */
static bool has_interior(struct lp *lp, const struct context *context)
{
    struct lp_data *data = &lp->data, own = *data;
    struct lp_vertex trial = {0};
    lp_vertex_reserve(&trial, data);
    data->columns.items = memory_copy(own.columns.items, own.columns.count, sizeof *own.columns.items);
    data->rows.items = memory_copy(own.rows.items, own.rows.count, sizeof *own.rows.items);
    inset_strict_ends(data, lp->vertex.values.items);
    hold_whole_values(data, lp->vertex.values.items);
    bool found = !has_void_range(data) && simplex_solve(lp->simplex, false, context, &trial) == LP_OPTIMAL;
    if (found && !meets_rows(certify_point(data, &trial))) {
        refine_vertex(lp->simplex, data, &trial);
        found = meets_rows(certify_point(data, &trial));
    }
    free(data->columns.items);
    free(data->rows.items);
    *data = own;
    lp_vertex_free(&trial);
    return found;
}

/* How far the back end's answer has stood up to the checks. */
enum verified { VERIFIED_NOTHING, VERIFIED_POINT, VERIFIED_ALL };

static bool is_accurate(struct lp *lp, struct residuals *residuals)
{
    *residuals = certify_point(&lp->data, &lp->vertex);
    lp->tight = residuals->cost - lp->bound <= residuals->cost_rounding;
    return lp->tight && meets_rows(*residuals);
}

static void refine(struct lp *lp)
{
    refine_vertex(lp->simplex, &lp->data, &lp->vertex);
    certify_duals(lp);
}

static enum verified check_optimum(struct lp *lp, enum lp_need need, const struct context *context)
{
    if (need == LP_BOUND && !bound_suffices(lp))
        refine(lp);
    if (need != LP_POINT)
        return need == LP_BOUND && bound_suffices(lp) ? VERIFIED_ALL : VERIFIED_NOTHING;
    struct residuals residuals;
    bool accurate = is_accurate(lp, &residuals);
    if (!accurate && is_large(lp, context)) {
        refine(lp);
        accurate = is_accurate(lp, &residuals);
    }
    if (residuals.excess > FEASIBILITY_TOLERANCE / 2 ||
        (residuals.ambiguous && !(is_large(lp, context) && has_interior(lp, context))))
        return VERIFIED_NOTHING;
    return accurate ? VERIFIED_ALL : VERIFIED_POINT;
}

/* The dual method makes up bounds for free columns, and may then end with any status. */
static enum lp_status solve_in_doubles(struct lp *lp, const struct context *context)
{
    enum lp_status claim = simplex_solve(lp->simplex, false, context, &lp->vertex);
    if (claim == LP_INFEASIBLE && proves_infeasible(lp))
        return LP_INFEASIBLE;
    if (claim != LP_OPTIMAL && !context_expired(context))
        claim = simplex_solve(lp->simplex, true, context, &lp->vertex);
    return claim == LP_INFEASIBLE && !proves_infeasible(lp) ? LP_UNKNOWN : claim;
}

static enum lp_status solve_in_rationals(struct lp *lp, size_t work_limit, const struct context *context)
{
    enum lp_status status = rational_simplex(&lp->data, context, work_limit, &lp->vertex, &lp->bound);
    lp->tight = status == LP_OPTIMAL || (status == LP_UNKNOWN && lp->tight);
    if (status == LP_INFEASIBLE)
        memcpy(lp->ray.items, lp->vertex.duals.items, lp->data.rows.count * sizeof *lp->ray.items);
    if (status == LP_OPTIMAL || status == LP_UNBOUNDED)
        lp->dual_objective = certify_bound(&lp->data, lp->vertex.duals.items, lp->reduced.items);
    return status;
}

static enum lp_status decide(struct lp *lp, enum lp_need need, const struct context *context)
{
    enum lp_status claim = solve_in_doubles(lp, context);
    if (claim == LP_INFEASIBLE || need == LP_GUESS)
        return claim;
    certify_duals(lp);
    enum verified verified = claim == LP_OPTIMAL ? check_optimum(lp, need, context) : VERIFIED_NOTHING;
    if (verified != VERIFIED_ALL && claim == LP_OPTIMAL && !bound_suffices(lp) && !context_expired(context)) {
        claim = simplex_solve(lp->simplex, true, context, &lp->vertex);
        certify_duals(lp);
        verified = claim == LP_OPTIMAL ? check_optimum(lp, need, context) : VERIFIED_NOTHING;
    }
    if (verified == VERIFIED_ALL)
        return LP_OPTIMAL;
    size_t work = need == LP_BOUND             ? context->tuning->rational_bound_work
                  : verified == VERIFIED_POINT ? context->tuning->rational_digits_work
                                               : context->tuning->rational_verdict_work;
    enum lp_status status = solve_in_rationals(lp, work, context);
    return status == LP_UNKNOWN && verified == VERIFIED_POINT ? LP_OPTIMAL : status;
}

/* Whether the optimum passes a strict end only because limits were rounded outwards. */
static bool rests_on_loosening(struct lp *lp, const struct context *context)
{
    bool any = false;
    EACH (row, lp->data.rows)
        any = any || row->loosened.lower > 0 || row->loosened.upper > 0;
    return any && certify_point(&lp->data, &lp->vertex).loosened &&
           !(is_large(lp, context) && has_interior(lp, context)) &&
           exact_limits_conflict(&lp->data, &lp->vertex, context, lp->ray.items);
}

static bool is_within_bounds(const struct lp *lp)
{
    const double *value = lp->vertex.values.items;
    EACH (column, lp->data.columns) {
        if (interval_clamp(column->bounds, *value) != *value)
            return false;
        value++;
    }
    return true;
}

enum lp_status lp_solve(struct lp *lp, enum lp_need need, const struct context *context)
{
    prepare(lp);
    lp->tight = false;
    lp->bound = lp->dual_objective = -INFINITY;
    lp->has_ray = !has_void_range(&lp->data);
    enum lp_status status = lp->has_ray ? decide(lp, need, context) : LP_INFEASIBLE;
    lp->solved_rows = lp->has_ray ? lp->data.rows.count : lp->solved_rows;
    if (status == LP_OPTIMAL && need >= LP_POINT && rests_on_loosening(lp, context))
        status = LP_INFEASIBLE;
    if (status == LP_INFEASIBLE || status == LP_UNBOUNDED)
        lp->bound = lp->dual_objective = status == LP_INFEASIBLE ? INFINITY : -INFINITY;
    INVARIANT(!isnan(lp->bound));
    INVARIANT(status != LP_OPTIMAL || is_within_bounds(lp));
    return status;
}

const double *lp_solution(const struct lp *lp)
{
    return lp->vertex.values.items;
}

const double *lp_duals(const struct lp *lp)
{
    return lp->vertex.duals.items;
}

const double *lp_reduced_costs(const struct lp *lp)
{
    return lp->reduced.items;
}

double lp_bound(const struct lp *lp)
{
    return lp->bound;
}

void lp_weaken_bound(struct lp *lp, double loss)
{
    lp->bound = isinf(loss) ? -INFINITY : add_towards(lp->bound, -loss, -INFINITY);
    lp->dual_objective = isinf(loss) ? -INFINITY : add_towards(lp->dual_objective, -loss, -INFINITY);
}

const double *lp_ray(const struct lp *lp)
{
    return lp->has_ray ? lp->ray.items : NULL;
}

bool lp_refute(struct lp *lp, const double *multipliers)
{
    if (!has_basis(lp) || !certify_ray(&lp->data, multipliers, lp->vertex.values.items))
        return false;
    lp->bound = lp->dual_objective = INFINITY;
    return true;
}

double lp_dual_objective(const struct lp *lp)
{
    return lp->dual_objective;
}

bool lp_is_tight(const struct lp *lp)
{
    return lp->tight;
}

void lp_set_basis(struct lp *lp, const uint8_t *basis_statuses)
{
    prepare(lp);
    simplex_set_basis(lp->simplex, basis_statuses);
}

const uint8_t *lp_basis(const struct lp *lp)
{
    return lp->vertex.basis_statuses.items;
}

size_t lp_iterations(const struct lp *lp)
{
    return lp->iterations + (lp->simplex ? simplex_iterations(lp->simplex) : 0);
}
