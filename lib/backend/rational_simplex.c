/*
 * The variables are the columns x and then the rows' activities r, with A x - r = 0. While a basic variable
 * is out of its range, the cost is the sum of such excesses. Dantzig's rule chooses, and Bland's ends a
 * stall.
 */
#include "backend/rational_simplex.h"

#include "backend/rational_inverse.h"

enum { LONGEST_STALL = 20 };

struct simplex_variable {
    struct interval range;
    struct strictness strict;
    double cost, unit;
    entry_list column;
    double value;   /* while it is not basic: an end of its range, or 0 if it has none */
    uint32_t place; /* in the basis; NONE if it is not there */
    bool widened;
};

struct tableau {
    const struct lp_data *data;
    size_t rows, columns;
    struct simplex_variable *variables;
    struct rational_inverse inverse;
    uint32_t *basic;        /* by place */
    mpq_t *values, *image;  /* by place: of the basic variables, and of the entering column */
    mpq_t *duals, *scatter; /* by row */
    double *rounded_prices;
    mpq_t number, product, step, ratio;
    bool feasible;
    size_t stall;
};

static void load_variables(struct tableau *tableau)
{
    const struct lp_data *data = tableau->data;
    for (size_t j = 0; j < tableau->columns; j++) {
        struct lp_column own = data->columns.items[j];
        tableau->variables[j] =
            (struct simplex_variable){own.bounds, own.strict, own.cost, own.unit, .place = NONE};
    }
    for (uint32_t i = 0; i < tableau->rows; i++) {
        struct simplex_variable *activity = &tableau->variables[tableau->columns + i];
        *activity =
            (struct simplex_variable){data->rows.items[i].limits, data->rows.items[i].strict, .place = i};
        PUSH(activity->column, (struct entry){i, -1});
        tableau->basic[i] = (uint32_t)tableau->columns + i;
        EACH (entry, lp_row_entries(data, i)) {
            PUSH(tableau->variables[entry->index].column, (struct entry){i, entry->value});
            activity->unit = fmax(activity->unit, fabs(entry->value) * tableau->variables[entry->index].unit);
        }
    }
}

static void tableau_init(struct tableau *tableau, const struct lp_data *data)
{
    size_t rows = data->rows.count, columns = data->columns.count;
    *tableau = (struct tableau){data,
                                rows,
                                columns,
                                NEW(struct simplex_variable, columns + rows),
                                .basic = NEW(uint32_t, rows),
                                rationals_new(rows),
                                rationals_new(rows),
                                rationals_new(rows),
                                rationals_new(rows),
                                NEW(double, rows)};
    mpq_inits(tableau->number, tableau->product, tableau->step, tableau->ratio, NULL);
    inverse_init(&tableau->inverse, rows);
    load_variables(tableau);
    tableau->inverse.work = data->entries.count / 4;
}

static void tableau_free(struct tableau *tableau)
{
    for (size_t k = 0; k < tableau->columns + tableau->rows; k++)
        free(tableau->variables[k].column.items);
    mpq_t *vectors[] = {tableau->values, tableau->image, tableau->duals, tableau->scatter};
    for (size_t i = 0; i < COUNT_OF(vectors); i++)
        rationals_free(vectors[i], tableau->rows);
    mpq_clears(tableau->number, tableau->product, tableau->step, tableau->ratio, NULL);
    inverse_free(&tableau->inverse);
    free(tableau->variables);
    free(tableau->basic);
    free(tableau->rounded_prices);
}

/* sum += a * b */
static void add_multiple(struct tableau *tableau, mpq_t sum, double a, const mpq_t b)
{
    mpq_set_d(tableau->product, a);
    mpq_mul(tableau->product, tableau->product, b);
    mpq_add(sum, sum, tableau->product);
    tableau->inverse.work += 4 + mpz_size(mpq_denref(sum));
}

static void rest_at_end(struct simplex_variable *variable, bool upper)
{
    double wanted = upper ? variable->range.upper : variable->range.lower;
    double other = upper ? variable->range.lower : variable->range.upper;
    variable->value = isfinite(wanted) ? wanted : isfinite(other) ? other : 0;
}

static void find_image(struct tableau *tableau, size_t k)
{
    EACH (entry, tableau->variables[k].column)
        mpq_set_d(tableau->scatter[entry->index], entry->value);
    inverse_apply(&tableau->inverse, tableau->scatter, tableau->image);
    EACH (entry, tableau->variables[k].column)
        mpq_set_ui(tableau->scatter[entry->index], 0, 1);
}

static void exchange(struct tableau *tableau, uint32_t place, uint32_t entering)
{
    inverse_pivot(&tableau->inverse, place, tableau->image);
    tableau->variables[tableau->basic[place]].place = NONE;
    tableau->variables[entering].place = place;
    tableau->basic[place] = entering;
}

/* Each column that was basic takes the place of a row that was not, where it is independent of the others. */
static void restore_basis(struct tableau *tableau, const uint8_t *basis_statuses)
{
    for (size_t k = 0; k < tableau->columns + tableau->rows; k++)
        rest_at_end(&tableau->variables[k], basis_statuses[k] == BASIS_UPPER);
    for (uint32_t j = 0; j < tableau->columns && !inverse_is_exhausted(&tableau->inverse); j++) {
        if (basis_statuses[j] != BASIS_BASIC)
            continue;
        find_image(tableau, j);
        uint32_t best = NONE;
        for (uint32_t i = 0; i < tableau->rows; i++)
            if (basis_statuses[tableau->basic[i]] != BASIS_BASIC && mpq_sgn(tableau->image[i]) &&
                (best == NONE || tableau->inverse.rows[i].count < tableau->inverse.rows[best].count))
                best = i;
        if (best != NONE)
            exchange(tableau, best, j);
    }
}

static void find_values(struct tableau *tableau)
{
    for (size_t k = 0; k < tableau->columns + tableau->rows; k++) {
        const struct simplex_variable *variable = &tableau->variables[k];
        if (variable->place != NONE || variable->value == 0)
            continue;
        mpq_set_d(tableau->number, -variable->value);
        EACH (entry, variable->column)
            add_multiple(tableau, tableau->scatter[entry->index], entry->value, tableau->number);
    }
    inverse_apply(&tableau->inverse, tableau->scatter, tableau->values);
    for (size_t i = 0; i < tableau->rows; i++)
        mpq_set_ui(tableau->scatter[i], 0, 1);
}

static int compare_to(struct tableau *tableau, const mpq_t value, double other)
{
    if (isinf(other))
        return other > 0 ? -1 : 1;
    mpq_set_d(tableau->number, other);
    return mpq_cmp(value, tableau->number);
}

/* 1 if a basic variable is above its range, -1 if it is below, and otherwise 0. */
static int excess_sign(struct tableau *tableau, size_t place)
{
    struct interval range = tableau->variables[tableau->basic[place]].range;
    return compare_to(tableau, tableau->values[place], range.upper) > 0   ? 1
           : compare_to(tableau, tableau->values[place], range.lower) < 0 ? -1
                                                                          : 0;
}

static void find_prices(struct tableau *tableau)
{
    tableau->feasible = true;
    for (size_t i = 0; i < tableau->rows; i++) {
        mpq_set_ui(tableau->duals[i], 0, 1);
        tableau->feasible = tableau->feasible && !excess_sign(tableau, i);
    }
    for (size_t i = 0; i < tableau->rows; i++) {
        double cost =
            tableau->feasible ? tableau->variables[tableau->basic[i]].cost : excess_sign(tableau, i);
        if (cost != 0)
            inverse_add_row(&tableau->inverse, i, cost, tableau->duals);
    }
    for (size_t i = 0; i < tableau->rows; i++)
        tableau->rounded_prices[i] = mpq_get_d(tableau->duals[i]);
    tableau->inverse.work += 8 * tableau->rows + tableau->data->entries.count / 16;
}

/* The reduced cost, whose sign is exact. Doubles give it where their rounding cannot change that. */
static double reduced_cost(struct tableau *tableau, const struct simplex_variable *variable, double *size)
{
    double cost = tableau->feasible ? variable->cost : 0, rate = cost;
    *size = fabs(cost);
    EACH (entry, variable->column) {
        rate -= tableau->rounded_prices[entry->index] * entry->value;
        *size += fabs(tableau->rounded_prices[entry->index] * entry->value);
    }
    if (isnormal(rate) && fabs(rate) > DATA_ROUNDING * (double)variable->column.count * *size)
        return rate;
    mpq_set_d(tableau->ratio, cost);
    EACH (entry, variable->column)
        if (mpq_sgn(tableau->duals[entry->index]))
            add_multiple(tableau, tableau->ratio, -entry->value, tableau->duals[entry->index]);
    return rational_to_double(tableau->ratio, mpq_sgn(tableau->ratio) > 0 ? INFINITY : -INFINITY);
}

/* The variable to move, and whether upwards; NONE if no move gains. */
static uint32_t choose_entering(struct tableau *tableau, bool *up)
{
    uint32_t best = NONE;
    double most = -1;
    for (uint32_t k = 0; k < tableau->columns + tableau->rows; k++) {
        const struct simplex_variable *variable = &tableau->variables[k];
        if (variable->place != NONE || variable->range.lower == variable->range.upper)
            continue;
        double size = 0, rate = reduced_cost(tableau, variable, &size);
        double end = rate < 0 ? variable->range.upper : variable->range.lower;
        if (rate == 0 || end == variable->value ||
            (tableau->feasible && isinf(end) && fabs(rate) <= DATA_ROUNDING * size))
            continue;
        if (best == NONE || fabs(rate) * variable->unit > most)
            best = k, most = fabs(rate) * variable->unit, *up = rate < 0;
        if (tableau->stall > LONGEST_STALL)
            break;
    }
    return best;
}

/*
 * The end at which a basic variable stops the move; infinite if it does not. One that is out stops once it is
 * in.
 */
static double blocking_end(struct tableau *tableau, size_t place, bool up)
{
    if (!mpq_sgn(tableau->image[place]))
        return INFINITY;
    struct interval range = tableau->variables[tableau->basic[place]].range;
    bool rises = (mpq_sgn(tableau->image[place]) < 0) == up;
    int excess = excess_sign(tableau, place);
    if (excess == (rises ? 1 : -1))
        return INFINITY;
    return rises == !excess ? range.upper : range.lower;
}

/* The ratio test. Sets the length of the step, and returns the place that leaves; NONE if none blocks. */
static uint32_t choose_leaving(struct tableau *tableau, bool up)
{
    uint32_t best = NONE;
    for (uint32_t i = 0; i < tableau->rows; i++) {
        double end = blocking_end(tableau, i, up);
        if (isinf(end))
            continue;
        mpq_set_d(tableau->ratio, end);
        mpq_sub(tableau->ratio, tableau->ratio, tableau->values[i]);
        mpq_div(tableau->ratio, tableau->ratio, tableau->image[i]);
        mpq_abs(tableau->ratio, tableau->ratio);
        int order = best == NONE ? -1 : mpq_cmp(tableau->ratio, tableau->step);
        if (order < 0 || (order == 0 && tableau->basic[i] < tableau->basic[best])) {
            mpq_swap(tableau->step, tableau->ratio);
            best = i;
        }
    }
    return best;
}

/* Shortens the step if the entering variable reaches its other end first, and returns whether it does. */
static bool reaches_own_end(struct tableau *tableau, const struct simplex_variable *variable, bool up,
                            bool blocked)
{
    double end = up ? variable->range.upper : variable->range.lower;
    if (isinf(end))
        return false;
    mpq_set_d(tableau->ratio, end);
    mpq_set_d(tableau->number, variable->value);
    mpq_sub(tableau->ratio, tableau->ratio, tableau->number);
    mpq_abs(tableau->ratio, tableau->ratio);
    if (blocked && mpq_cmp(tableau->ratio, tableau->step) > 0)
        return false;
    mpq_swap(tableau->step, tableau->ratio);
    return true;
}

static void take_step(struct tableau *tableau, bool up)
{
    tableau->stall = mpq_sgn(tableau->step) ? 0 : tableau->stall + 1;
    if (!up)
        mpq_neg(tableau->step, tableau->step);
    for (size_t i = 0; i < tableau->rows && !tableau->stall; i++) {
        mpq_mul(tableau->product, tableau->step, tableau->image[i]);
        mpq_sub(tableau->values[i], tableau->values[i], tableau->product);
    }
}

/* False if nothing ends the move. */
static bool move(struct tableau *tableau, uint32_t entering, bool up)
{
    struct simplex_variable *variable = &tableau->variables[entering];
    find_image(tableau, entering);
    uint32_t place = choose_leaving(tableau, up);
    if (reaches_own_end(tableau, variable, up, place != NONE)) {
        take_step(tableau, up);
        rest_at_end(variable, up);
        return true;
    }
    if (place == NONE)
        return false;
    tableau->variables[tableau->basic[place]].value = blocking_end(tableau, place, up);
    take_step(tableau, up);
    mpq_set_d(tableau->values[place], variable->value);
    mpq_add(tableau->values[place], tableau->values[place], tableau->step);
    exchange(tableau, place, entering);
    return true;
}

/* In a conflict: 1 if the variable's upper end takes part, -1 if its lower end does, and otherwise 0. */
static int conflicting_end(struct tableau *tableau, const struct simplex_variable *variable)
{
    if (variable->place != NONE)
        return excess_sign(tableau, variable->place);
    double rate = reduced_cost(tableau, variable, &(double){0});
    return COMPARE(0, rate);
}

static bool conflict_is_strict(struct tableau *tableau)
{
    for (size_t k = 0; k < tableau->columns + tableau->rows; k++) {
        struct strictness strict = tableau->variables[k].strict;
        int end = strict.lower || strict.upper ? conflicting_end(tableau, &tableau->variables[k]) : 0;
        if (end && (end > 0 ? strict.upper : strict.lower))
            return true;
    }
    return false;
}

static double value_of(const struct tableau *tableau, size_t k)
{
    const struct simplex_variable *variable = &tableau->variables[k];
    return variable->place == NONE ? variable->value
                                   : rational_to_double(tableau->values[variable->place], 0);
}

static void widen_row(struct tableau *tableau, size_t i)
{
    struct simplex_variable *activity = &tableau->variables[tableau->columns + i];
    double size = tableau->data->rows.items[i].constants;
    EACH (entry, lp_row_entries(tableau->data, i))
        size += fabs(entry->value * value_of(tableau, entry->index));
    bool upper = activity->place == NONE && conflicting_end(tableau, activity) > 0;
    activity->range.lower -= activity->strict.lower ? 0 : DATA_ROUNDING * size;
    activity->range.upper += activity->strict.upper ? 0 : DATA_ROUNDING * size;
    activity->widened = true;
    rest_at_end(activity, upper);
}

/* Returns whether the conflict has a row that could still be widened. */
static bool widen_conflict(struct tableau *tableau)
{
    bool widened = false;
    for (size_t i = 0; i < tableau->rows; i++) {
        if (mpq_sgn(tableau->duals[i]) && !tableau->variables[tableau->columns + i].widened) {
            widen_row(tableau, i);
            widened = true;
        }
    }
    find_values(tableau);
    return widened;
}

static enum lp_status iterate(struct tableau *tableau)
{
    while (!inverse_is_exhausted(&tableau->inverse)) {
        find_prices(tableau);
        bool up = false;
        uint32_t entering = choose_entering(tableau, &up);
        if (entering == NONE && tableau->feasible)
            return LP_OPTIMAL;
        if (entering == NONE && (conflict_is_strict(tableau) || !widen_conflict(tableau)))
            return LP_INFEASIBLE;
        if (entering != NONE && !move(tableau, entering, up))
            return LP_UNBOUNDED;
    }
    return LP_UNKNOWN;
}

static double find_cost(struct tableau *tableau)
{
    mpq_set_ui(tableau->ratio, 0, 1);
    for (const struct simplex_variable *at = tableau->variables; at < tableau->variables + tableau->columns;
         at++) {
        mpq_set_d(tableau->number, at->value);
        if (at->cost != 0)
            add_multiple(tableau, tableau->ratio, at->cost,
                         at->place == NONE ? tableau->number : tableau->values[at->place]);
    }
    return rational_to_double(tableau->ratio, -INFINITY);
}

static double column_value(struct tableau *tableau, size_t j)
{
    double value = value_of(tableau, j);
    uint32_t place = tableau->variables[j].place;
    bool looks_whole = place != NONE && tableau->data->columns.items[j].whole && value == floor(value);
    int side = looks_whole ? compare_to(tableau, tableau->values[place], value) : 0;
    return side ? nextafter(value, side > 0 ? INFINITY : -INFINITY) : value;
}

static void write_vertex(struct tableau *tableau, struct lp_vertex *vertex)
{
    for (size_t k = 0; k < tableau->columns + tableau->rows; k++) {
        const struct simplex_variable *variable = &tableau->variables[k];
        vertex->basis_statuses.items[k] = variable->place != NONE                    ? BASIS_BASIC
                                          : variable->value == variable->range.upper ? BASIS_UPPER
                                                                                     : BASIS_LOWER;
    }
    for (size_t j = 0; j < tableau->columns; j++)
        vertex->values.items[j] = column_value(tableau, j);
}

static void write_duals(struct tableau *tableau, struct lp_vertex *vertex)
{
    for (size_t i = 0; i < tableau->rows; i++)
        vertex->duals.items[i] = rational_to_double(tableau->duals[i], 0);
}

enum lp_status rational_simplex(const struct lp_data *data, const struct context *context, size_t work_limit,
                                struct lp_vertex *vertex, double *least)
{
    struct tableau tableau;
    tableau_init(&tableau, data);
    tableau.inverse.context = context, tableau.inverse.work_limit = work_limit;
    restore_basis(&tableau, vertex->basis_statuses.items);
    find_values(&tableau);
    enum lp_status status = iterate(&tableau);
    status = inverse_is_exhausted(&tableau.inverse) ? LP_UNKNOWN : status;
    if (status == LP_OPTIMAL || status == LP_UNBOUNDED)
        write_vertex(&tableau, vertex);
    if (status != LP_UNKNOWN)
        write_duals(&tableau, vertex);
    if (status == LP_OPTIMAL)
        *least = find_cost(&tableau);
    tableau_free(&tableau);
    return status;
}
