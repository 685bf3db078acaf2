#include "milp/lp.h"

#include <float.h>

#include "base/deadline.h"
#include "milp/coin.h"

struct lp {
    Clp_Simplex *clp;
    number_list lower, upper, costs, row_lower, row_upper;
    bool new_costs;
    size_t iterations;

    size_t sent; /* Clp is slow to take rows one at a time, so the rest wait for the next solve */
    VECTOR(int) starts, indices;
    number_list values;
};

struct lp *lp_new(size_t columns, bool exact)
{
    struct lp *lp = NEW(struct lp, 1);
    for (size_t j = 0; j < columns; j++) {
        PUSH(lp->lower, -DBL_MAX);
        PUSH(lp->upper, DBL_MAX);
        PUSH(lp->costs, 0);
    }
    PUSH(lp->starts, 0);
    RESERVE(lp->indices, 1);
    RESERVE(lp->values, 1);
    lp->clp = coin.Clp_newModel();
    coin.Clp_setLogLevel(lp->clp, 0);
    int *empty = NEW(int, columns + 1);
    coin.Clp_loadProblem(lp->clp, (int)columns, 0, empty, empty, &(double){0}, NULL, NULL, NULL, NULL, NULL);
    free(empty);
    if (exact) {
        coin.Clp_scaling(lp->clp, 0);
        coin.Clp_setPrimalTolerance(lp->clp, 1e-10);
        coin.Clp_setDualTolerance(lp->clp, 1e-10);
    }
    return lp;
}

void lp_free(struct lp *lp)
{
    if (!lp)
        return;
    coin.Clp_deleteModel(lp->clp);
    number_list *lists[] = {&lp->lower, &lp->upper, &lp->costs, &lp->row_lower, &lp->row_upper, &lp->values};
    for (size_t i = 0; i < COUNT_OF(lists); i++)
        free(lists[i]->items);
    free(lp->starts.items);
    free(lp->indices.items);
    free(lp);
}

void lp_add_row(struct lp *lp, const struct entry *entries, size_t count, struct interval limits)
{
    for (size_t i = 0; i < count; i++) {
        PUSH(lp->indices, (int)entries[i].index);
        PUSH(lp->values, entries[i].value);
    }
    PUSH(lp->starts, (int)lp->indices.count);
    PUSH(lp->row_lower, 0);
    PUSH(lp->row_upper, 0);
    lp_set_limits(lp, lp->row_lower.count - 1, limits);
}

void lp_set_bounds(struct lp *lp, size_t column, struct interval bounds)
{
    lp->lower.items[column] = fmax(bounds.lower, -DBL_MAX);
    lp->upper.items[column] = fmin(bounds.upper, DBL_MAX);
}

void lp_set_limits(struct lp *lp, size_t row, struct interval limits)
{
    lp->row_lower.items[row] = fmax(limits.lower, -DBL_MAX);
    lp->row_upper.items[row] = fmin(limits.upper, DBL_MAX);
}

void lp_set_cost(struct lp *lp, size_t column, double cost)
{
    lp->new_costs = lp->new_costs || cost != lp->costs.items[column];
    lp->costs.items[column] = cost;
}

static void send_changes(struct lp *lp)
{
    size_t old = lp->sent, waiting = lp->row_lower.count - old;
    if (waiting) {
        int first = lp->starts.items[old], *starts = NEW(int, waiting + 1);
        for (size_t i = 0; i <= waiting; i++)
            starts[i] = lp->starts.items[old + i] - first;
        coin.Clp_addRows(lp->clp, (int)waiting, lp->row_lower.items + old, lp->row_upper.items + old, starts,
                         lp->indices.items + first, lp->values.items + first);
        lp->sent += waiting;
        free(starts);
    }
    coin.Clp_chgColumnLower(lp->clp, lp->lower.items);
    coin.Clp_chgColumnUpper(lp->clp, lp->upper.items);
    coin.Clp_chgRowLower(lp->clp, lp->row_lower.items);
    coin.Clp_chgRowUpper(lp->clp, lp->row_upper.items);
    coin.Clp_chgObjCoefficients(lp->clp, lp->costs.items);
}

/* Clp's own limit counts processor time, so it is run in slices, with a look at the clock between them. */
enum { ITERATIONS_PER_SLICE = 500, CLP_STOPPED = 3 };

static int run(struct lp *lp, bool primal, double time_limit)
{
    coin.Clp_setMaximumIterations(lp->clp, ITERATIONS_PER_SLICE);
    for (int slices = 1;; slices++) {
        (primal ? coin.Clp_primal : coin.Clp_dual)(lp->clp, 0);
        int status = coin.Clp_status(lp->clp);
        lp->iterations += (size_t)coin.Clp_numberIterations(lp->clp);
        if (status != CLP_STOPPED || deadline_passed(time_limit))
            return status;
        /* Longer slices, lest each restart undo the perturbation that would end a stall. */
        coin.Clp_setMaximumIterations(lp->clp, ITERATIONS_PER_SLICE + 50 * slices);
    }
}

static void add_range(struct interval *sum, double factor, double lower, double upper)
{
    struct interval range = {lower == -DBL_MAX ? -INFINITY : lower, upper == DBL_MAX ? INFINITY : upper};
    *sum = interval_add(*sum, factor, range);
}

/* Farkas: with multipliers y, the limits of the rows and the bounds of the columns give y A x ranges that
 * part. */
static bool ray_proves_infeasible(const struct lp *lp)
{
    double *ray = coin.Clp_infeasibilityRay(lp->clp);
    if (!ray)
        return false;
    double *sums = NEW(double, lp->costs.count), *sizes = NEW(double, lp->costs.count);
    struct interval by_rows = {0, 0}, by_columns = {0, 0};
    for (size_t i = 0; i < lp->row_lower.count; i++) {
        add_range(&by_rows, ray[i], lp->row_lower.items[i], lp->row_upper.items[i]);
        for (int k = lp->starts.items[i]; ray[i] != 0 && k < lp->starts.items[i + 1]; k++) {
            sums[lp->indices.items[k]] += ray[i] * lp->values.items[k];
            sizes[lp->indices.items[k]] += fabs(ray[i] * lp->values.items[k]);
        }
    }
    for (size_t j = 0; j < lp->costs.count; j++)
        if (fabs(sums[j]) > 1e-12 * sizes[j])
            add_range(&by_columns, sums[j], lp->lower.items[j], lp->upper.items[j]);
    coin.Clp_freeRay(lp->clp, ray);
    free(sums);
    free(sizes);
    return by_rows.lower > by_columns.upper || by_columns.lower > by_rows.upper;
}

static bool is_boxed(const struct lp *lp)
{
    for (size_t j = 0; j < lp->costs.count; j++)
        if (lp->lower.items[j] == -DBL_MAX || lp->upper.items[j] == DBL_MAX)
            return false;
    return true;
}

/* The dual method makes up bounds for free columns, and can then call a feasible program infeasible. */
static bool dual_is_right(const struct lp *lp, int status)
{
    return status == CLP_STOPPED || (status == LP_OPTIMAL && is_boxed(lp)) ||
           (status == LP_INFEASIBLE && ray_proves_infeasible(lp));
}

/* Degenerate steps of the primal method move bounds by 1e-12. The dual puts the columns back on them. */
static int run_primal(struct lp *lp, double time_limit)
{
    int status = run(lp, true, time_limit);
    if (status != LP_OPTIMAL || !coin.Clp_numberIterations(lp->clp))
        return status;
    status = run(lp, false, time_limit);
    return status == LP_OPTIMAL && !coin.Clp_numberIterations(lp->clp) ? status : run(lp, true, time_limit);
}

enum lp_status lp_solve(struct lp *lp, double time_limit)
{
    send_changes(lp);
    int status = lp->new_costs ? CLP_STOPPED : run(lp, false, time_limit);
    if (lp->new_costs || !dual_is_right(lp, status))
        status = run_primal(lp, time_limit);
    lp->new_costs = false;
    return status >= LP_OPTIMAL && status <= LP_UNBOUNDED ? (enum lp_status)status : LP_FAILED;
}

const double *lp_solution(const struct lp *lp)
{
    return coin.Clp_getColSolution(lp->clp);
}

const double *lp_prices(const struct lp *lp)
{
    return coin.Clp_getRowPrice(lp->clp);
}

double lp_value(const struct lp *lp)
{
    return coin.Clp_objectiveValue(lp->clp);
}

/* On a column without a bound, a reduced cost this small beside its terms is rounding, and counts as 0. */
static const double NEGLIGIBLE = 1e-9;

double lp_safe_bound(const struct lp *lp, double *reduced)
{
    const double *prices = lp_prices(lp);
    double *sizes = NEW(double, lp->costs.count), largest = 0;
    struct interval sum = {0, 0};
    for (size_t j = 0; j < lp->costs.count; j++) {
        reduced[j] = lp->costs.items[j];
        largest = fmax(largest, fabs(reduced[j]));
    }
    for (size_t i = 0; i < lp->row_lower.count; i++) {
        double limit = prices[i] > 0 ? lp->row_lower.items[i] : lp->row_upper.items[i];
        if (prices[i] == 0 || !isfinite(prices[i]) || fabs(limit) == DBL_MAX)
            continue;
        sum.lower += prices[i] * limit;
        for (int k = lp->starts.items[i]; k < lp->starts.items[i + 1]; k++) {
            reduced[lp->indices.items[k]] -= prices[i] * lp->values.items[k];
            sizes[lp->indices.items[k]] += fabs(prices[i] * lp->values.items[k]);
        }
    }
    for (size_t j = 0; j < lp->costs.count; j++) {
        double end = reduced[j] > 0 ? lp->lower.items[j] : lp->upper.items[j];
        if (fabs(end) == DBL_MAX && fabs(reduced[j]) <= NEGLIGIBLE * (sizes[j] + 1e-4 * largest))
            reduced[j] = 0;
        add_range(&sum, reduced[j], lp->lower.items[j], lp->upper.items[j]);
    }
    free(sizes);
    return sum.lower;
}

void lp_set_basis(struct lp *lp, const uint8_t *standings)
{
    send_changes(lp);
    coin.Clp_copyinStatus(lp->clp, standings);
    lp->new_costs = false;
}

void lp_get_basis(const struct lp *lp, uint8_t *standings)
{
    const uint8_t *status = coin.Clp_statusArray(lp->clp);
    for (size_t i = 0; i < lp->costs.count + lp->row_lower.count; i++) {
        uint8_t standing = status[i] & 7; /* the other bits are Clp's notes */
        standings[i] = standing == STANDING_BASIC || standing == STANDING_UPPER ? standing : STANDING_LOWER;
    }
}

size_t lp_iterations(const struct lp *lp)
{
    return lp->iterations;
}
