#include "search/fixed_leaves/leaf_problem.h"

#include <math.h>
#include <stdlib.h>

#include "base/compensated_sum.h"
#include "base/tolerance.h"
#include "model/evaluate.h"
#include "model/feasibility.h"
#include "model/linear/program.h"

static bool has_only_settled(const struct form *tie, uint32_t alias, const bool *settled)
{
    EACH (entry, tie->variables)
        if (entry->index != alias && !settled[entry->index])
            return false;
    return true;
}

static uint32_t unsettled_degree(struct powers powers, const bool *settled)
{
    uint32_t degree = 0;
    EACH (power, powers)
        degree += settled[power->variable] ? 0 : power->exponent;
    return degree;
}

bool leaf_problem_settle(const struct auxiliary_model *auxiliary, const struct program *program,
                         bool *settled)
{
    bool linear = model_leaves(auxiliary->model) == LEAVES_CONSTANT;
    for (uint32_t v = 0; v < auxiliary->roles.count; v++) {
        const struct auxiliary_role *role = &auxiliary->roles.items[v];
        const struct variable *variable = &auxiliary->model->variables.items[v];
        uint32_t degree = unsettled_degree(auxiliary_powers(auxiliary, v), settled);
        if (role->tie != NONE)
            settled[v] = has_only_settled(&program->rows.items[role->tie].form, v, settled);
        else if (role->margin != NONE)
            settled[v] = settled[role->margin];
        else
            settled[v] = degree == 0 || variable->lower == variable->upper;
        linear = linear && degree <= 1 && (role->margin == NONE || settled[v]);
    }
    return linear;
}

void leaf_problem_free(struct leaf_problem *problem)
{
    leaf_lp_free(&problem->leaf_lp);
}

/* A term as a multiple of a variable that is not settled; or of 1, with the index NONE. */
static struct entry substitute_term(const struct leaf_problem *problem, struct entry term,
                                    const double *point)
{
    struct entry rest = {NONE, term.value};
    EACH (power, auxiliary_powers(problem->auxiliary, term.index)) {
        if (problem->settled[power->variable])
            rest.value *= whole_power(point[power->variable], power->exponent);
        else
            rest.index = power->variable;
    }
    return rest;
}

/* Gives a copy of a form terms of its own, without the settled variables. Returns what those add. */
static struct tree_share substitute(const struct leaf_problem *problem, struct form *form,
                                    const double *point)
{
    entry_list terms = form->variables;
    struct compensated sum = {0};
    double size = 0;
    form->variables = (entry_list){0};
    EACH (term, terms) {
        struct entry rest = substitute_term(problem, *term, point);
        if (rest.index != NONE)
            PUSH(form->variables, rest);
        else
            compensated_add(&sum, rest.value), size += fabs(rest.value);
    }
    entries_merge(&form->variables);
    return (struct tree_share){INTERVAL_OF(compensated_value(sum)), size};
}

static double score_at(const struct leaf_problem *problem, double *point, double *size)
{
    double *sums = NEW(double, problem->grid->model->outputs.count);
    model_sum_blocks(problem->grid->model, point, sums);
    double value = form_value(&problem->program->objective, sums, point, size);
    free(sums);
    *size = fmax(*size, fabs(value));
    return problem->sign * value;
}

/* The first constraint that the point breaks, or NONE. */
static uint32_t check_point(const struct leaf_problem *problem, double *point)
{
    if (problem->auxiliary)
        auxiliary_extend(problem->auxiliary, point);
    return model_broken_constraint(problem->auxiliary ? problem->auxiliary->source : problem->program->model,
                                   point, FEASIBILITY_TOLERANCE, FEASIBILITY_TOLERANCE);
}

/* A row without variables that fails at one point fails in all of the cells. Others may fail by rounding. */
static struct leaf_result solve_and_check(const struct leaf_problem *problem, struct leaf_lp *leaf_lp,
                                          struct leaf_mip_request request, double *point)
{
    double size = 0, constant = score_at(problem, point, &size) - leaf_lp_score(leaf_lp, point);
    request.cutoff -= constant + DATA_ROUNDING * size;
    struct leaf_result result = {LP_UNKNOWN, .bound = INFINITY};
    for (; request.attempt < LEAF_MIP_ATTEMPTS; request.attempt++) {
        struct leaf_mip_result mip = leaf_mip_solve(leaf_lp, request, point);
        result = (struct leaf_result){mip.status, .bound = constant + mip.bound, mip.unfinished};
        if (mip.status == LP_INFEASIBLE || mip.status == LP_UNKNOWN)
            return result;
        uint32_t broken = check_point(problem, point);
        if (broken != NONE && !leaf_lp->program->rows.items[broken].form.variables.count)
            return (struct leaf_result){LP_INFEASIBLE, .bound = -INFINITY};
        result.score = mip.status == LP_UNBOUNDED ? INFINITY : score_at(problem, point, &result.size);
        if (broken == NONE)
            return result;
    }
    return (struct leaf_result){LP_UNKNOWN, .bound = fmax(result.score, result.bound)};
}

static void load_cells(struct leaf_lp *leaf_lp, const struct run *runs, const double *point)
{
    leaf_lp_take_trees(leaf_lp, point);
    for (size_t j = 0; j < leaf_lp->variables.count; j++)
        leaf_lp->runs[j] = runs[leaf_lp->variables.items[j]];
}

/* The settled terms of a row count as its trees do. */
static void add_shares(struct leaf_lp *leaf_lp, const struct tree_share *shares)
{
    for (size_t i = 0; i < leaf_lp->program->rows.count; i++)
        leaf_lp->trees[i] = (struct tree_share){interval_sum(leaf_lp->trees[i].range, shares[i].range),
                                                leaf_lp->trees[i].size + shares[i].size};
}

static struct leaf_result solve_substituted(const struct leaf_problem *problem, const struct run *runs,
                                            struct leaf_mip_request request, double *point)
{
    struct program linear = *problem->program;
    struct tree_share *shares = NEW(struct tree_share, linear.rows.count);
    linear.rows.items = memory_copy(linear.rows.items, linear.rows.count, sizeof *linear.rows.items);
    auxiliary_extend(problem->auxiliary, point);
    substitute(problem, &linear.objective, point);
    for (size_t i = 0; i < linear.rows.count; i++)
        shares[i] = substitute(problem, &linear.rows.items[i].form, point);

    struct leaf_lp leaf_lp;

    leaf_lp_init(&leaf_lp, &linear, problem->grid, problem->sign, problem->context);
    leaf_lp.units = problem->units;
    load_cells(&leaf_lp, runs, point);
    add_shares(&leaf_lp, shares);
    struct leaf_result result = solve_and_check(problem, &leaf_lp, request, point);

    leaf_lp_free(&leaf_lp);
    EACH (row, linear.rows)
        free(row->form.variables.items);
    free(linear.objective.variables.items);
    free(linear.rows.items);
    free(shares);

    return result;
}

struct leaf_result leaf_problem_solve(struct leaf_problem *problem, const struct run *runs,
                                      struct leaf_mip_request request, double *point)
{
    if (problem->auxiliary)
        return solve_substituted(problem, runs, request, point);
    if (!problem->leaf_lp.program)
        leaf_lp_init(&problem->leaf_lp, problem->program, problem->grid, problem->sign, problem->context);
    load_cells(&problem->leaf_lp, runs, point);
    return solve_and_check(problem, &problem->leaf_lp, request, point);
}
