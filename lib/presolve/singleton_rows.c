#include "presolve/singleton_rows.h"

#include "model/feasibility.h"
#include "presolve/rounding.h"

/* Beyond this, neighbouring whole numbers may differ by less than the rounding of their row. */
#define GREATEST_WHOLE 0x1p40

struct singleton {
    struct model alone; /* a view of the model with this row, and no output */
    double *point;      /* with the values of the fixed variables */
    uint32_t variable;  /* NONE if all are fixed */
    double coefficient;
};

static bool find_singleton(struct singleton *singleton, const struct polynomial *body)
{
    const struct variable *variables = singleton->alone.variables.items;
    singleton->variable = NONE;
    EACH (term, body->terms) {
        EACH (factor, term_factors(body, term)) {
            if (factor->symbol.kind == SYMBOL_OUTPUT)
                return false;
            if (variable_is_fixed(&variables[factor->symbol.index])) {
                singleton->point[factor->symbol.index] = variable_least(&variables[factor->symbol.index]);
                continue;
            }
            if (singleton->variable != NONE || !term_is_linear(body, term) || term->coefficient == 0)
                return false;
            singleton->variable = factor->symbol.index;
            singleton->coefficient = term->coefficient;
        }
    }
    return true;
}

/* The side of a row on which `limit` lies, as a row of its own. */
static struct constraint side_of(const struct constraint *row, bool upper)
{
    return (struct constraint){row->name,
                               row->body,
                               upper ? -INFINITY : row->lower,
                               upper ? row->upper : INFINITY,
                               {!upper && row->strict.lower, upper && row->strict.upper}};
}

static bool admits(struct singleton *singleton, struct constraint side, double value)
{
    struct model alone = singleton->alone;
    alone.constraints.items = &side;
    singleton->point[singleton->variable] = value;
    return model_admits(&alone, singleton->point);
}

/* The last whole number that a side admits, in the direction `step`; or NaN. */
static double whole_bound(struct singleton *singleton, struct constraint side, double limit, double step)
{
    singleton->point[singleton->variable] = 0;
    double guess =
        round((limit - polynomial_value(&side.body, singleton->point, NULL)) / singleton->coefficient);
    if (!(fabs(guess) < GREATEST_WHOLE))
        return NAN;
    double last = admits(singleton, side, guess) ? guess : guess - step;
    return admits(singleton, side, last) && !admits(singleton, side, last + step) ? last : NAN;
}

static double paper_difference(double limit, double constant)
{
    struct tracked_sum sum = {0};
    tracked_add(&sum, limit);
    tracked_add(&sum, -constant);
    if (constant == 0 || !sum.rounded)
        return sum.value;
    double difference = rounding_undo(sum.value, sum.size);
    bool typed = number_is_short(limit) && number_is_short(constant) && number_is_short(difference);
    return typed ? difference : tracked_is_faithful(sum) ? sum.value : NAN;
}

static double paper_quotient(double dividend, double divisor)
{
    double quotient = dividend / divisor;
    if (fabs(divisor) == number_power_of_two(fabs(divisor)) || dividend == 0)
        return isnormal(quotient) || dividend == 0 ? quotient : NAN;
    quotient = rounding_undo(quotient, fabs(quotient));
    return isnormal(quotient) && number_is_short(dividend) && number_is_short(divisor) &&
                   number_is_short(quotient)
               ? quotient
               : NAN;
}

static double real_bound(struct singleton *singleton, struct constraint side, double limit)
{
    if (side.strict.lower || side.strict.upper || side.body.terms.count > 1)
        return NAN;
    double bound = paper_quotient(paper_difference(limit, side.body.constant), singleton->coefficient);
    return !isnan(bound) && admits(singleton, side, bound) ? bound + 0.0 : NAN;
}

/* False if that side has no bound. */
static bool narrow(struct singleton *singleton, const struct constraint *row, bool upper,
                   struct interval *bounds)
{
    double limit = upper ? row->upper : row->lower;
    if (isinf(limit))
        return upper == (limit > 0);
    bool caps = upper == (singleton->coefficient > 0);
    double bound = singleton->alone.variables.items[singleton->variable].kind == VARIABLE_INTEGER
                       ? whole_bound(singleton, side_of(row, upper), limit, caps ? 1 : -1)
                       : real_bound(singleton, side_of(row, upper), limit);
    *bounds = interval_meet(*bounds,
                            caps ? (struct interval){-INFINITY, bound} : (struct interval){bound, INFINITY});
    return !isnan(bound);
}

static bool take_row(struct presolver *presolver, double *point, size_t i)
{
    struct constraint *row = &presolver->model->constraints.items[i];
    struct singleton singleton = {{.variables = presolver->model->variables, .constraints = {row, 1}}, point};
    if (!find_singleton(&singleton, &row->body))
        return false;
    if (singleton.variable == NONE)
        return model_admits(&singleton.alone, point);
    struct interval bounds = variable_bounds(&presolver->model->variables.items[singleton.variable]);
    if (!narrow(&singleton, row, false, &bounds) || !narrow(&singleton, row, true, &bounds) ||
        interval_is_empty(bounds))
        return false;
    presolver_set_bounds(presolver, singleton.variable, bounds);
    return true;
}

size_t presolve_singleton_rows(struct presolver *presolver)
{
    size_t count = presolver->model->constraints.count;
    double *point = NEW(double, presolver->model->variables.count);
    bool *dropped = NEW(bool, count);
    for (size_t i = 0; i < count; i++)
        dropped[i] = take_row(presolver, point, i);
    count = presolver_drop_rows(presolver, dropped);
    free(dropped);
    free(point);
    return count;
}
