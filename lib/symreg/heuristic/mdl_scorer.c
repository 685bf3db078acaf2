#include "symreg/heuristic/mdl_scorer.h"

#include "symreg/least_squares/cholesky.h"
#include "symreg/least_squares/simd.h"

static const double FREE_NUMBER = 2.5;

struct mdl_scorer *mdl_scorer_new(const struct grammar *grammar)
{
    struct mdl_scorer *scorer = NEW(struct mdl_scorer, 1);
    scorer->grammar = grammar;
    scorer->tape = normal_form_tape_new();
    return scorer;
}

void mdl_scorer_free(struct mdl_scorer *scorer)
{
    if (scorer)
        free(scorer->tape);
    free(scorer);
}

void candidate_copy(struct candidate *to, const struct candidate *from)
{
    memmove(to, from, offsetof(struct candidate, form.parts) + from->form.count * sizeof(struct part));
}

double candidate_complexity(const struct grammar *grammar, const struct normal_form *form)
{
    return grammar_cost(grammar, form) + FREE_NUMBER * normal_form_free_count(form, 0);
}

static size_t block_at(const struct observations *data, size_t first)
{
    return MIN(simd_padded(data->rows - first), BLOCK_ROWS);
}

static const double *run_block(struct mdl_scorer *scorer, const struct observations *data, size_t first)
{
    size_t rows = block_at(data, first);
    scorer->work += scorer->tape->form->count * (8 + 0.35 * (double)rows);
    return normal_form_tape_forward(scorer->tape, first, rows);
}

INLINED double find_residuals(struct mdl_scorer *scorer, const struct observations *data, size_t first)
{
    const double *values = run_block(scorer, data, first), *y = data->y + first, *scale = data->scale + first;
    size_t rows = block_at(data, first);
    EACH_LANE (i, rows)
        AT(scorer->residuals, i) = AT(scale, i) * (AT(values, i) - AT(y, i));
    return simd_dot(scorer->residuals, scorer->residuals, rows);
}

VECTORISED static double loaded_squares(struct mdl_scorer *scorer, const struct observations *data)
{
    double sum = 0;
    for (size_t first = 0; first < data->rows && sum < INFINITY; first += BLOCK_ROWS)
        sum += find_residuals(scorer, data, first);
    return sum < INFINITY ? sum : INFINITY;
}

double mdl_scorer_squares(struct mdl_scorer *scorer, const struct normal_form *form,
                          const struct observations *data)
{
    normal_form_tape_load(scorer->tape, form, data->x);
    return loaded_squares(scorer, data);
}

void mdl_scorer_predict(struct mdl_scorer *scorer, const struct normal_form *form,
                        const struct observations *data, double *values)
{
    normal_form_tape_load(scorer->tape, form, data->x);
    for (size_t first = 0; first < data->rows; first += BLOCK_ROWS)
        memcpy(values + first, run_block(scorer, data, first),
               MIN(data->rows - first, BLOCK_ROWS) * sizeof *values);
}

static void set_numbers(struct mdl_scorer *scorer, const double *point)
{
    for (size_t p = 0; p < scorer->problem.count; p++)
        scorer->form->parts[scorer->unknowns[p]].number = point[p];
}

static double sum_at(void *data, const double *point)
{
    struct mdl_scorer *scorer = data;
    set_numbers(scorer, point);
    return loaded_squares(scorer, scorer->data);
}

INLINED void add_products(struct mdl_scorer *scorer, size_t count, size_t rows)
{
    struct levenberg_marquardt *problem = &scorer->problem;
    for (size_t p = 0; p < count; p++) {
        const double *column = scorer->jacobian + p * rows;
        problem->gradient[p] += simd_dot(column, scorer->residuals, rows);
        for (size_t q = 0; q <= p; q++)
            problem->normal[p * count + q] += simd_dot(column, scorer->jacobian + q * rows, rows);
    }
    scorer->work += (double)(count * (count + 4)) * (6 + 0.1 * (double)rows);
}

VECTORISED static void linearise(void *data)
{
    struct mdl_scorer *scorer = data;
    const struct observations *sample = scorer->data;
    for (size_t first = 0; first < sample->rows; first += BLOCK_ROWS) {
        size_t rows = block_at(sample, first);
        if (sample->rows > BLOCK_ROWS)
            find_residuals(scorer, sample, first);
        normal_form_tape_backward(scorer->tape, sample->scale + first);
        for (size_t p = 0; p < scorer->problem.count; p++)
            normal_form_tape_slope(scorer->tape, scorer->unknowns[p], scorer->jacobian + p * rows);
        add_products(scorer, scorer->problem.count, rows);
    }
}

/* The outermost coefficients enter linearly, so they are solved for outright before the descent. */
VECTORISED static void solve_outer_coefficients(struct mdl_scorer *scorer)
{
    const struct observations *data = scorer->data;
    struct levenberg_marquardt *problem = &scorer->problem;
    struct part *parts = scorer->form->parts;
    size_t rows = block_at(data, 0), count = 0;
    run_block(scorer, data, 0);
    EACH_LANE (i, rows)
        AT(scorer->residuals, i) = AT(data->scale, i) * AT(data->y, i);
    EACH_CHILD (term, scorer->form, 0) {
        const double *value = scorer->tape->columns[term].value;
        if (parts[term].free)
            EACH_LANE (i, rows)
                AT(scorer->jacobian + count * rows, i) = AT(data->scale, i) * AT(value, i);
        else
            EACH_LANE (i, rows)
                AT(scorer->residuals, i) -= parts[term].number * AT(data->scale, i) * AT(value, i);
        count += parts[term].free;
    }
    memset(problem->normal, 0, count * count * sizeof(double));
    memset(problem->gradient, 0, count * sizeof(double));
    add_products(scorer, count, rows);
    if (!cholesky_factor(problem->normal, count))
        return;
    cholesky_solve(problem->normal, count, problem->gradient);
    count = 0;
    EACH_CHILD (term, scorer->form, 0)
        if (parts[term].free)
            parts[term].number = problem->gradient[count++];
}

double mdl_scorer_variance(const struct mdl_scorer *scorer, double squares, size_t free)
{
    return squares / (double)MAX(scorer->data->rows - free, 1) + ROUNDOFF * ROUNDOFF;
}

/* Among perfect fits the plainest should win, and not one that contorts itself to spare a long number. */
double mdl_scorer_digits(double nats, double variance)
{
    return fmin(fmax(nats, 1), variance < 100 * ROUNDOFF * ROUNDOFF ? 12.5 : INFINITY);
}

double mdl_scorer_width(const struct part *part)
{
    return part_is_term(part) ? 2.5 * fabs(part->number) : 1.5 + 0.5 * fabs(part->number);
}

/* Factors I + W J'J W / s^2. */
static bool factor_precision(struct mdl_scorer *scorer, double variance, double *widths)
{
    struct levenberg_marquardt *problem = &scorer->problem;
    size_t count = problem->count;
    for (size_t p = 0; p < count; p++) {
        widths[p] = mdl_scorer_width(&scorer->form->parts[scorer->unknowns[p]]);
        for (size_t q = 0; q <= p; q++)
            problem->factor[p * count + q] =
                widths[p] * problem->normal[p * count + q] * widths[q] / variance;
        problem->factor[p * count + p] = 1 + problem->factor[p * count + p] * (1 + 1e-14);
    }
    return cholesky_factor(problem->factor, count);
}

bool mdl_scorer_inverse(struct mdl_scorer *scorer, double variance, double *inverse)
{
    size_t count = scorer->problem.count;
    double widths[MOST_FREE];
    if (!factor_precision(scorer, variance, widths))
        return false;
    for (size_t p = 0; p < count; p++) {
        double *row = inverse + p * MOST_FREE;
        cholesky_inverse_row(scorer->problem.factor, count, p, row);
        for (size_t q = 0; q < count; q++)
            row[q] *= widths[p] * widths[q] / variance;
    }
    return true;
}

/* A pole among the rows is mostly a way to fit one of them, at the cost of wild values nearby. */
static bool score(struct mdl_scorer *scorer, struct candidate *candidate)
{
    size_t count = scorer->problem.count;
    double rows = (double)scorer->data->rows,
           variance = mdl_scorer_variance(scorer, candidate->squares, count);
    double widths[MOST_FREE], cost = grammar_cost(scorer->grammar, &candidate->form), digits = 0;
    if (!factor_precision(scorer, variance, widths))
        return false;
    for (size_t p = 0; p < count; p++)
        digits += mdl_scorer_digits(-log(scorer->problem.factor[p * count + p]) / 2, variance);
    double pole = normal_form_tape_has_pole(scorer->tape) ? 2 + rows / 20 : 0;
    candidate->complexity = cost + FREE_NUMBER * (double)count;
    candidate->score = cost + digits + pole + rows / 2 * log(variance) + (rows - (double)count) / 2;
    candidate->shape = normal_form_hash(&candidate->form, 0, false);
    candidate->visits = 0;
    return isfinite(candidate->score);
}

bool mdl_scorer_fit(struct mdl_scorer *scorer, struct candidate *candidate, unsigned steps, double goal)
{
    struct levenberg_marquardt *problem = &scorer->problem;
    struct normal_form *form = scorer->form = &candidate->form;
    problem->count = 0;
    problem->sum = sum_at, problem->linearise = linearise, problem->data = scorer;
    for (uint32_t k = 0; k < form->count; k++)
        if (form->parts[k].free)
            scorer->unknowns[problem->count++] = (uint8_t)k;
    scorer->work += 60.0 * form->count;
    if (problem->count > MOST_FREE || problem->count >= MAX(scorer->data->rows, 2))
        return false;
    normal_form_tape_load(scorer->tape, form, scorer->data->x);
    if (scorer->data->rows <= BLOCK_ROWS)
        solve_outer_coefficients(scorer);
    for (size_t p = 0; p < problem->count; p++)
        problem->at[p] = form->parts[scorer->unknowns[p]].number;
    struct levenberg_marquardt_limits limits = {steps, 0.003 / (double)scorer->data->rows, -INFINITY,
                                                INFINITY, goal};
    candidate->squares = levenberg_marquardt_solve(problem, &limits);
    set_numbers(scorer, problem->at);
    return candidate->squares < (goal > 0 ? goal : INFINITY) && score(scorer, candidate);
}
