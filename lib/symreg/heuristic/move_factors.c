/*
 * The move that gives one term of a form the factors that suit it best. The logarithm of a term's magnitude
 * is linear in its exponents, so those of all the inputs come from one least-squares fit, and new factors
 * from a matching pursuit.
 */
#include "symreg/heuristic/local_search.h"
#include "symreg/least_squares/simd.h"
#include "symreg/normal_form/simplify.h"

/* A term that is being rebuilt. Column 0 is for its coefficient, and the rest for its factors, in order. */
struct subproblem {
    struct normal_form form;
    uint32_t term;
    size_t rows, count;
    struct desired desired;
    double weight[PROBE_ROWS], target[PROBE_ROWS], columns[MOST_FREE * PROBE_ROWS];
    bool is_signed[MOST_FREE]; /* the base is negative somewhere, so its exponent must be whole */
};

static void add_column(struct subproblem *problem, const double *base)
{
    double *column = problem->columns + problem->count * problem->rows;
    problem->is_signed[problem->count] = false;
    for (size_t i = 0; i < problem->rows; i++) {
        problem->is_signed[problem->count] |= base[i] < 0;
        column[i] = base[i] == 0 ? 1 : fabs(base[i]);
    }
    simd_apply(OP_LOG, column, column, problem->rows);
    EACH_LANE (i, problem->rows)
        AT(column, i) *= AT(problem->weight, i);
    problem->count++;
}

static bool has_variable(const struct normal_form *form, uint32_t term, uint32_t column)
{
    EACH_CHILD (factor, form, term)
        if (form->parts[factor].op == OP_VARIABLE && form->parts[factor].column == column)
            return true;
    return false;
}

/* Drops some factors, and brings in some inputs, each to the power 1 for now. */
static void choose_factors(struct local_search *search, struct subproblem *problem)
{
    static const double DROP_CHANCES[] = {0, 0, 0.5, 1}, INPUT_CHANCES[] = {0, 0.3, 1, 1, 1};
    const struct library *library = search->plan->expressions;
    struct normal_form *form = &problem->form;
    double drop = DROP_CHANCES[draw_below(search, COUNT_OF(DROP_CHANCES))];
    double input = INPUT_CHANCES[draw_below(search, COUNT_OF(INPUT_CHANCES))];
    size_t most = MIN(MOST_FREE - 4, MAX(library->rows, 3) - 2), inputs = library->used_inputs.count;
    for (uint32_t factor = problem->term + 1; factor < normal_form_end(form, problem->term);)
        if (draw_chance(search, form->parts[factor].op == OP_VARIABLE ? drop / 4 : drop))
            normal_form_cut(form, factor);
        else
            factor = normal_form_end(form, factor);
    for (size_t k = 0, first = draw_below(search, inputs);
         k < inputs && normal_form_children(form, problem->term) < most; k++) {
        uint32_t column = library->used_inputs.items[(first + k) % inputs];
        if (draw_chance(search, input) && !has_variable(form, problem->term, column))
            normal_form_add(form, problem->term, part_variable(column, 1));
    }
}

/* Fixes the exponents at multiples of `step`, the surest first. Those with a step of 0 stay free. */
static void round_exponents(struct quadratic_model *fit, const double *steps)
{
    for (;;) {
        size_t surest = 0;
        double most = -1;
        for (size_t p = 1; p < fit->count; p++) {
            double sureness = steps[p] * (steps[p] - 2 * fabs(remainder(fit->at[p], steps[p]))) /
                              fit->inverse[p * MOST_FREE + p];
            if (steps[p] > 0 && !fit->fixed[p] && !(sureness <= most))
                most = sureness, surest = p;
        }
        if (!surest)
            return;
        quadratic_model_fix(fit, surest, steps[surest] * round(fit->at[surest] / steps[surest]));
    }
}

/* The multiple of a term, as the tape has it, that comes nearest to the desired values. */
static double best_coefficient(const struct subproblem *problem, const double *values)
{
    double largest = simd_largest(values, problem->rows), along = 0, length = 0;
    for (size_t i = 0; i < problem->rows; i++) {
        double value = problem->desired.weight[i] * (values[i] / largest);
        along += value * problem->desired.weight[i] * problem->desired.values[i];
        length += value * value;
    }
    return along / length / largest;
}

/* The new atoms have the last columns. */
static void offer_rounded(struct local_search *search, const struct subproblem *problem,
                          struct quadratic_model fit, const uint32_t *atoms, double step)
{
    const struct library *library = search->plan->expressions;
    double steps[MOST_FREE] = {0};
    struct normal_form form;
    size_t p = 1, kept = 1 + normal_form_children(&problem->form, problem->term);
    normal_form_copy(&form, &problem->form);
    EACH_CHILD (factor, &form, problem->term)
        steps[p++] = form.parts[factor].op == OP_EXP ? 0 : step;
    for (p = 1; p < problem->count; p++) {
        if (p >= kept)
            steps[p] = library->atoms.items[atoms[p - kept]].op == OP_EXP ? 0 : step;
        if (problem->is_signed[p])
            steps[p] = 1;
    }
    round_exponents(&fit, steps);
    search->scorer->work += 30.0 * (double)(fit.count * fit.count);
    p = 1;
    EACH_CHILD (factor, &form, problem->term) {
        if (!(fabs(fit.at[p]) < 20) && steps[p] > 0)
            return;
        form.parts[factor].number = fit.at[p], form.parts[factor].free = !fit.fixed[p];
        p++;
    }
    for (; p < problem->count; p++)
        library_multiply(library, atoms[p - kept], (struct part){.free = !fit.fixed[p], .number = fit.at[p]},
                         &form, problem->term);
    if (form.broken)
        return;
    form.parts[problem->term].number =
        best_coefficient(problem, local_search_probe(search, &form)->columns[problem->term].value);
    form.parts[problem->term].free = true;
    local_search_offer(search, &form, false);
}

static void offer_atoms(struct local_search *search, struct subproblem *problem, const uint32_t *atoms,
                        size_t count)
{
    const struct library *library = search->plan->expressions;
    op_set ops = library->grammar->ops;
    double values[PROBE_ROWS];
    struct quadratic_model fit;
    for (size_t k = 0; k < count; k++) {
        library_values(library, atoms[k], values);
        add_column(problem, values);
    }
    if (quadratic_model_fit(&fit, problem->columns, problem->count, problem->target, problem->rows)) {
        offer_rounded(search, problem, fit, atoms, 1);
        if (op_in(ops, OP_SQRT) || op_in(ops, OP_POW))
            offer_rounded(search, problem, fit, atoms, 0.5);
        if (!count || draw_chance(search, 0.3))
            offer_rounded(search, problem, fit, atoms, 0);
    }
    problem->count -= count;
}

void move_factors(struct local_search *search, struct normal_form *form)
{
    const struct library *library = search->plan->expressions;
    struct matching_pursuit *pursuit = &search->pursuit;
    struct subproblem problem;
    bool whole = draw_chance(search, 0.25) && normal_form_children(form, 0) > 1;
    if (whole)
        normal_form_apply(form, OP_ADD, 1);
    problem.term = whole || draw_chance(search, 0.2) ? 1 : local_search_draw_part(search, form, part_is_term);
    normal_form_copy(&problem.form, form);
    choose_factors(search, &problem);
    if (problem.form.broken || normal_form_children(&problem.form, problem.term) > MOST_FREE - 4)
        return;

    const struct normal_form_tape *tape = local_search_probe(search, form);
    problem.rows = tape->rows, problem.count = 0;
    backpropagate(&problem.desired, tape, search->scorer->data, problem.term);
    EACH_LANE (i, problem.rows)
        AT(problem.weight, i) = AT(problem.desired.weight, i) * AT(problem.desired.values, i);
    add_column(&problem, problem.desired.values);
    memcpy(problem.target, problem.columns, problem.rows * sizeof(double));
    memcpy(problem.columns, problem.weight, problem.rows * sizeof(double));
    tape = local_search_probe(search, &problem.form);
    EACH_CHILD (factor, &problem.form, problem.term)
        add_column(&problem, tape->columns[factor].base);

    double draw = random_unit(&search->random);
    if (draw < 0.25 && !search->full_scan) {
        offer_atoms(search, &problem, (uint32_t[2]){0}, 0);
        return;
    }
    struct matches matches = {.wanted = search->full_scan ? MOST_MATCHES : 3};
    matching_pursuit_start(pursuit, library, problem.weight, problem.target);
    for (size_t p = 0; p < problem.count; p++)
        matching_pursuit_activate(pursuit, problem.columns + p * problem.rows);
    if (draw > (search->full_scan ? 0.4 : 0.75))
        matching_pursuit_pairs(pursuit, &library->factors, local_search_draw_scan_size(search),
                               &search->random, &matches);
    else
        matching_pursuit_singles(pursuit, &library->factors, local_search_draw_scan_size(search), &matches);
    EACH (match, matches)
        offer_atoms(search, &problem, match->atoms, 1 + (match->atoms[1] != NONE));
}
