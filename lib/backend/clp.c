/* The LP back end, by Clp. */
#include "backend/simplex.h"

#include <float.h>

#include "backend/coin.h"

struct simplex {
    const struct lp_data *data;
    Clp_Simplex *clp;
    bool has_units, new_costs;
    bool hides_remote;     /* Clp is not told of the columns' remote bounds */
    number_list row_units; /* of the rows that Clp has. It is slow to take them one at a time. */
    double cost_unit;
    double *costs; /* as Clp has them */
    number_list lower, upper;
    size_t iterations;
};

bool simplex_load(struct error *error)
{
    return coin_load(error);
}

struct simplex *simplex_new(const struct lp_data *data, bool has_units)
{
    struct simplex *simplex = NEW(struct simplex, 1);
    *simplex = (struct simplex){data, coin.Clp_newModel(), has_units, .hides_remote = has_units,
                                .costs = NEW(double, data->columns.count)};
    coin.Clp_setLogLevel(simplex->clp, 0);
    int *empty = NEW(int, data->columns.count + 1);
    coin.Clp_loadProblem(simplex->clp, (int)data->columns.count, 0, empty, empty, &(double){0}, NULL, NULL,
                         NULL, NULL, NULL);
    free(empty);
    if (has_units) {
        coin.Clp_scaling(simplex->clp, 0);
        coin.Clp_setPrimalTolerance(simplex->clp, SIMPLEX_TOLERANCE);
        coin.Clp_setDualTolerance(simplex->clp, SIMPLEX_TOLERANCE);
    }
    return simplex;
}

void simplex_free(struct simplex *simplex)
{
    if (!simplex)
        return;
    coin.Clp_deleteModel(simplex->clp);
    free(simplex->row_units.items);
    free(simplex->costs);
    free(simplex->lower.items);
    free(simplex->upper.items);
    free(simplex);
}

static double column_unit(const struct simplex *simplex, size_t column)
{
    return simplex->data->columns.items[column].unit;
}

static double row_unit(const struct simplex *simplex, size_t row)
{
    double largest = 0;
    EACH (entry, lp_row_entries(simplex->data, row))
        largest = MAX(largest, fabs(entry->value) * column_unit(simplex, entry->index));
    return number_power_of_two(largest);
}

static void send_rows(struct simplex *simplex)
{
    const struct lp_data *data = simplex->data;
    size_t first = simplex->row_units.count, count = data->rows.count - first;
    size_t room = data->entries.count - (first ? data->rows.items[first - 1].end : 0), sent = 0;
    int *starts = NEW(int, count + 1 + room), *indices = starts + count + 1;
    double *values = NEW(double, room + 1);
    for (size_t i = 0; i < count; i++) {
        PUSH(simplex->row_units, row_unit(simplex, first + i));
        EACH (entry, lp_row_entries(data, first + i)) {
            indices[sent] = (int)entry->index;
            values[sent++] = entry->value * column_unit(simplex, entry->index) / LAST(simplex->row_units);
        }
        starts[i + 1] = (int)sent;
    }
    coin.Clp_addRows(simplex->clp, (int)count, NULL, NULL, starts, indices, values);
    free(starts);
    free(values);
}

/* Clp aborts on a bound that is vast but on the wrong side. What it makes of the changed one is checked. */
static const double LARGEST_BOUND = 1e20;

static void stage_range(struct simplex *simplex, size_t place, struct interval range, double unit)
{
    double lower = range.lower / unit, upper = range.upper / unit;
    simplex->lower.items[place] = lower < -LARGEST_BOUND ? -DBL_MAX : MIN(lower, LARGEST_BOUND);
    simplex->upper.items[place] = upper > LARGEST_BOUND ? DBL_MAX : MAX(upper, -LARGEST_BOUND);
}

/* In a column's units. The dual method starts from the bounds, and loses its digits on the way from these. */
static const double REMOTE_BOUND = 1e7;

static struct interval shown_bounds(const struct simplex *simplex, size_t column)
{
    struct interval bounds = simplex->data->columns.items[column].bounds;
    double reach = simplex->hides_remote ? REMOTE_BOUND * column_unit(simplex, column) : INFINITY;
    return (struct interval){bounds.lower < -reach ? -INFINITY : bounds.lower,
                             bounds.upper > reach ? INFINITY : bounds.upper};
}

static void send_ranges(struct simplex *simplex)
{
    const struct lp_data *data = simplex->data;
    RESERVE(simplex->lower, 1 + MAX(data->columns.count, data->rows.count));
    RESERVE(simplex->upper, 1 + MAX(data->columns.count, data->rows.count));
    for (size_t j = 0; j < data->columns.count; j++)
        stage_range(simplex, j, shown_bounds(simplex, j), column_unit(simplex, j));
    coin.Clp_chgColumnLower(simplex->clp, simplex->lower.items);
    coin.Clp_chgColumnUpper(simplex->clp, simplex->upper.items);
    for (size_t i = 0; i < data->rows.count; i++)
        stage_range(simplex, i, data->rows.items[i].limits, simplex->row_units.items[i]);
    coin.Clp_chgRowLower(simplex->clp, simplex->lower.items);
    coin.Clp_chgRowUpper(simplex->clp, simplex->upper.items);
}

static void send_costs(struct simplex *simplex)
{
    double largest = 0;
    EACH (column, simplex->data->columns)
        largest = MAX(largest, fabs(column->cost) * column->unit);
    simplex->cost_unit = simplex->has_units || largest > LARGEST_BOUND ? number_power_of_two(largest) : 1;
    for (size_t j = 0; j < simplex->data->columns.count; j++) {
        double cost = simplex->data->columns.items[j].cost * column_unit(simplex, j) / simplex->cost_unit;
        simplex->new_costs = simplex->new_costs || cost != simplex->costs[j];
        simplex->costs[j] = cost;
    }
    coin.Clp_chgObjCoefficients(simplex->clp, simplex->costs);
}

static void send_changes(struct simplex *simplex)
{
    if (simplex->row_units.count < simplex->data->rows.count)
        send_rows(simplex);
    send_ranges(simplex);
    send_costs(simplex);
}

void simplex_set_basis(struct simplex *simplex, const uint8_t *basis_statuses)
{
    send_changes(simplex);
    coin.Clp_copyinStatus(simplex->clp, basis_statuses);
    simplex->new_costs = false;
}

/* Clp's own limit counts processor time, so it is run in slices, with a look at the clock between them. */
enum { MOST_PER_SLICE = 500, FEWEST_PER_SLICE = 20, ENTRIES_PER_SLICE = 20000000, CLP_STOPPED = 3 };

static int run(struct simplex *simplex, bool primal, const struct context *context)
{
    size_t size = simplex->data->entries.count + 10 * simplex->data->rows.count + 1;
    int slice = (int)MAX(MIN(ENTRIES_PER_SLICE / size, MOST_PER_SLICE), FEWEST_PER_SLICE);
    /* Each slice is longer, lest each restart undo the perturbation that would end a stall. */
    for (int length = slice;; length += slice / 10) {
        coin.Clp_setMaximumIterations(simplex->clp, length);
        (primal ? coin.Clp_primal : coin.Clp_dual)(simplex->clp, 0);
        int status = coin.Clp_status(simplex->clp);
        simplex->iterations += (size_t)coin.Clp_numberIterations(simplex->clp);
        if (status != CLP_STOPPED || context_expired(context) || !coin.Clp_numberIterations(simplex->clp))
            return status;
    }
}

/* Degenerate steps of the primal method move bounds by 1e-12. The dual puts the columns back on them. */
static int run_primal(struct simplex *simplex, const struct context *context)
{
    int status = run(simplex, true, context);
    if (status != LP_OPTIMAL || !coin.Clp_numberIterations(simplex->clp))
        return status;
    status = run(simplex, false, context);
    return status == LP_OPTIMAL && !coin.Clp_numberIterations(simplex->clp) ? status
                                                                            : run(simplex, true, context);
}

static double finite_or_zero(double value)
{
    return isfinite(value) ? value : 0;
}

static void read_vertex(const struct simplex *simplex, struct lp_vertex *vertex)
{
    const struct lp_data *data = simplex->data;
    const double *values = coin.Clp_getColSolution(simplex->clp), *duals = coin.Clp_getRowPrice(simplex->clp);
    const uint8_t *status = coin.Clp_statusArray(simplex->clp);
    for (size_t k = 0; k < data->columns.count + data->rows.count; k++) {
        uint8_t basis_status = status ? status[k] & 7 : 0; /* the other bits are Clp's notes */
        vertex->basis_statuses.items[k] =
            basis_status == BASIS_BASIC || basis_status == BASIS_UPPER ? basis_status : BASIS_LOWER;
    }
    for (size_t j = 0; j < data->columns.count; j++)
        vertex->values.items[j] = interval_clamp(data->columns.items[j].bounds,
                                                 finite_or_zero(values[j] * column_unit(simplex, j)));
    for (size_t i = 0; i < data->rows.count; i++)
        vertex->duals.items[i] = finite_or_zero(duals[i] * simplex->cost_unit / simplex->row_units.items[i]);
}

static bool passes_hidden_bound(const struct simplex *simplex, int status)
{
    const double *values = coin.Clp_getColSolution(simplex->clp);
    for (size_t j = 0; simplex->hides_remote && j < simplex->data->columns.count; j++) {
        struct interval own = simplex->data->columns.items[j].bounds, shown = shown_bounds(simplex, j);
        if ((own.lower != shown.lower || own.upper != shown.upper) &&
            (status == LP_UNBOUNDED || fabs(values[j]) > REMOTE_BOUND))
            return true;
    }
    return false;
}

enum lp_status simplex_solve(struct simplex *simplex, bool primal, const struct context *context,
                             struct lp_vertex *vertex)
{
    send_changes(simplex);
    int status = primal || simplex->new_costs ? run_primal(simplex, context) : run(simplex, false, context);
    if (passes_hidden_bound(simplex, status)) {
        simplex->hides_remote = false;
        send_ranges(simplex);
        status = run_primal(simplex, context);
    }
    simplex->new_costs = false;
    read_vertex(simplex, vertex);
    return status >= LP_OPTIMAL && status <= LP_UNBOUNDED ? (enum lp_status)status : LP_UNKNOWN;
}

bool simplex_ray(const struct simplex *simplex, double *multipliers)
{
    double *ray = coin.Clp_infeasibilityRay(simplex->clp);
    if (!ray)
        return false;
    for (size_t i = 0; i < simplex->data->rows.count; i++)
        multipliers[i] = finite_or_zero(ray[i] / simplex->row_units.items[i]);
    coin.Clp_freeRay(simplex->clp, ray);
    return true;
}

double simplex_row_unit(const struct simplex *simplex, size_t row)
{
    return simplex->row_units.items[row];
}

static bool is_basic(uint8_t status)
{
    return (status & 7) == BASIS_BASIC;
}

/*
 * With the basic variables free and all others fixed, the basis is optimal as it stands. Returns the scale.
 */
static double send_activities(struct simplex *simplex, const uint8_t *status, const double *activities)
{
    size_t columns = simplex->data->columns.count, rows = simplex->data->rows.count;
    double largest = 0;
    for (size_t j = 0; j < columns; j++)
        stage_range(simplex, j, is_basic(status[j]) ? WHOLE_LINE : INTERVAL_OF(0), 1);
    coin.Clp_chgColumnLower(simplex->clp, simplex->lower.items);
    coin.Clp_chgColumnUpper(simplex->clp, simplex->upper.items);
    for (size_t i = 0; i < rows; i++)
        largest = is_basic(status[columns + i])
                      ? largest
                      : fmax(largest, fabs(activities[i]) / simplex->row_units.items[i]);
    double scale = number_power_of_two(largest);
    for (size_t i = 0; i < rows; i++)
        stage_range(simplex, i, is_basic(status[columns + i]) ? WHOLE_LINE : INTERVAL_OF(activities[i]),
                    scale * simplex->row_units.items[i]);
    coin.Clp_chgRowLower(simplex->clp, simplex->lower.items);
    coin.Clp_chgRowUpper(simplex->clp, simplex->upper.items);
    return scale;
}

static double send_basic_costs(struct simplex *simplex, const uint8_t *status, const double *costs)
{
    size_t columns = simplex->data->columns.count;
    double *scaled = simplex->lower.items, largest = 0;
    for (size_t j = 0; j < columns; j++) {
        scaled[j] = is_basic(status[j]) ? costs[j] * column_unit(simplex, j) : 0;
        largest = fmax(largest, fabs(scaled[j]));
    }
    double scale = number_power_of_two(largest);
    for (size_t j = 0; j < columns; j++)
        scaled[j] /= scale;
    coin.Clp_chgObjCoefficients(simplex->clp, scaled);
    return scale;
}

bool simplex_solve_basis(struct simplex *simplex, double *by_row, double *by_column)
{
    size_t columns = simplex->data->columns.count, rows = simplex->data->rows.count;
    uint8_t *status = memory_copy(coin.Clp_statusArray(simplex->clp), columns + rows, 1);
    double primal = send_activities(simplex, status, by_row),
           dual = send_basic_costs(simplex, status, by_column);
    coin.Clp_setMaximumIterations(simplex->clp, 1);
    coin.Clp_dual(simplex->clp, 0);
    bool solved = coin.Clp_status(simplex->clp) == LP_OPTIMAL && !coin.Clp_numberIterations(simplex->clp);
    const double *values = coin.Clp_getColSolution(simplex->clp), *duals = coin.Clp_getRowPrice(simplex->clp);
    for (size_t j = 0; j < columns; j++)
        by_column[j] = finite_or_zero(values[j] * primal * column_unit(simplex, j));
    for (size_t i = 0; i < rows; i++)
        by_row[i] = finite_or_zero(duals[i] * dual / simplex->row_units.items[i]);
    coin.Clp_copyinStatus(simplex->clp, status);
    free(status);
    return solved;
}

size_t simplex_iterations(const struct simplex *simplex)
{
    return simplex->iterations;
}
