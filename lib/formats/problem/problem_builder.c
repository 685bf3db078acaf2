#include "formats/problem/problem_builder.h"

#include "model/text/mop.h"

#define SOLVER_INFINITY 1e20

bool problem_variable(struct problem_builder *problem, const char *name, uint32_t *index)
{
    *index = hash_string_find(&problem->model->variable_index, name);
    if (*index != NONE)
        return true;
    const char *fault = model_name_fault(problem->model, name);
    if (fault)
        return problem_fail(problem, "the name '%s' %s; choose another", name, fault);
    if (problem->model->variables.count == MOST_VARIABLES)
        return problem_fail(problem, TOO_MANY_VARIABLES, MOST_VARIABLES);
    *index = (uint32_t)problem->model->variables.count;
    struct variable *variable = model_add_variable(problem->model, name, VARIABLE_REAL);
    variable->lower = 0;
    variable->lower_assumed = true;
    PUSH(problem->last_factor, NONE);
    return true;
}

static double widen(double limit)
{
    return fabs(limit) >= SOLVER_INFINITY ? copysign(INFINITY, limit) : limit;
}

bool problem_set_lower(struct problem_builder *problem, uint32_t variable, double lower)
{
    struct variable *it = problem_at(problem, variable);
    it->lower = widen(lower);
    it->lower_assumed = false;
    return it->lower < INFINITY ||
           problem_fail(problem, "the lower bound of '%s' is infinite, so it has no value", it->name);
}

bool problem_set_upper(struct problem_builder *problem, uint32_t variable, double upper)
{
    struct variable *it = problem_at(problem, variable);
    it->upper = widen(upper);
    return it->upper > -INFINITY ||
           problem_fail(problem, "the upper bound of '%s' is minus infinity, so it has no value", it->name);
}

bool problem_set_limits(struct problem_builder *problem, struct constraint *constraint, double lower,
                        double upper)
{
    constraint->lower = widen(lower);
    constraint->upper = widen(upper);
    return (constraint->lower < INFINITY && constraint->upper > -INFINITY) ||
           problem_fail(problem, "no point can reach the infinite limit of '%s'", constraint->name);
}

void problem_make_binary(struct problem_builder *problem, uint32_t variable)
{
    struct variable *it = problem_at(problem, variable);
    it->kind = VARIABLE_INTEGER;
    it->lower = MAX(it->lower, 0);
    it->upper = MIN(it->upper, 1);
    it->lower_assumed = false;
}

struct constraint *problem_add_constraint(struct problem_builder *problem, const char *name)
{
    char *numbered = name ? NULL : text_format("c%zu", problem->model->constraints.count + 1);
    struct constraint *constraint = model_add_constraint(problem->model, name ? name : numbered);
    free(numbered);
    return constraint;
}

bool problem_multiply(struct problem_builder *problem, struct polynomial *polynomial, uint32_t variable,
                      double power)
{
    uint32_t *at = &problem->last_factor.items[variable];
    bool repeated = *at >= LAST(polynomial->terms).first_factor && *at < polynomial->factors.count &&
                    polynomial->factors.items[*at].symbol.index == variable;
    double total = power + (repeated ? polynomial->factors.items[*at].power : 0);
    if (power < 0 || power != floor(power) || total > HIGHEST_EXPONENT)
        return problem_fail(problem, "'%s' has the power %s; only whole powers up to %d are supported",
                            problem_at(problem, variable)->name,
                            NUMBER(total > HIGHEST_EXPONENT ? total : power), HIGHEST_EXPONENT);
    if (repeated) {
        polynomial->factors.items[*at].power = (uint32_t)total;
    } else if (power > 0) {
        *at = (uint32_t)polynomial->factors.count;
        polynomial_multiply(polynomial, (struct symbol){SYMBOL_VARIABLE, variable}, (uint32_t)power);
    }
    return true;
}

bool problem_end_term(struct problem_builder *problem, struct polynomial *polynomial)
{
    struct term term = LAST(polynomial->terms);
    if (!term.factor_count)
        polynomial->constant += term.coefficient;
    if (!term.factor_count || term.coefficient == 0) {
        polynomial->terms.count--;
        polynomial->factors.count = term.first_factor;
    }
    return (isfinite(term.coefficient) && isfinite(polynomial->constant)) ||
           problem_fail(problem, "a coefficient is infinite");
}
