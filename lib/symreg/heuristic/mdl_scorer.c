#include "symreg/heuristic/mdl_scorer.h"

#include "symreg/least_squares/cholesky.h"
#include "symreg/least_squares/simd.h"

static const double FREE_NUMBER = 2.5;

struct scorer *scorer_new(const struct grammar *grammar)
{
    struct scorer *scorer = NEW(struct scorer, 1);
    scorer->grammar = grammar;
    scorer->tape = nest_tape_new();
    return scorer;
}

void scorer_free(struct scorer *scorer)
{
    if (scorer)
        free(scorer->tape);
    free(scorer);
}

void candidate_copy(struct candidate *to, const struct candidate *from)
{
    memmove(to, from, offsetof(struct candidate, nest.parts) + from->nest.count * sizeof(struct part));
}

double candidate_complexity(const struct grammar *grammar, const struct nest *nest)
{
    return grammar_cost(grammar, nest) + FREE_NUMBER * nest_free_count(nest, 0);
}

static size_t block_at(const struct observations *data, size_t first)
{
    return MIN(lanes_padded(data->rows - first), BLOCK_ROWS);
}

static const double *run_block(struct scorer *scorer, const struct observations *data, size_t first)
{
    size_t rows = block_at(data, first);
    scorer->work += scorer->tape->nest->count * (8 + 0.35 * (double)rows);
    return nest_tape_forward(scorer->tape, first, rows);
}

INLINED double find_residuals(struct scorer *scorer, const struct observations *data, size_t first)
{
    const double *values = run_block(scorer, data, first), *y = data->y + first, *scale = data->scale + first;
    size_t rows = block_at(data, first);
    EACH_LANE (i, rows)
        AT(scorer->residuals, i) = AT(scale, i) * (AT(values, i) - AT(y, i));
    return lanes_dot(scorer->residuals, scorer->residuals, rows);
}

VECTORISED static double loaded_squares(struct scorer *scorer, const struct observations *data)
{
    double sum = 0;
    for (size_t first = 0; first < data->rows && sum < INFINITY; first += BLOCK_ROWS)
        sum += find_residuals(scorer, data, first);
    return sum < INFINITY ? sum : INFINITY;
}

double scorer_squares(struct scorer *scorer, const struct nest *nest, const struct observations *data)
{
    nest_tape_load(scorer->tape, nest, data->x);
    return loaded_squares(scorer, data);
}

void scorer_predict(struct scorer *scorer, const struct nest *nest, const struct observations *data,
                    double *values)
{
    nest_tape_load(scorer->tape, nest, data->x);
    for (size_t first = 0; first < data->rows; first += BLOCK_ROWS)
        memcpy(values + first, run_block(scorer, data, first),
               MIN(data->rows - first, BLOCK_ROWS) * sizeof *values);
}

static void set_numbers(struct scorer *scorer, const double *point)
{
    for (size_t p = 0; p < scorer->problem.count; p++)
        scorer->nest->parts[scorer->unknowns[p]].number = point[p];
}

static double sum_at(void *context, const double *point)
{
    struct scorer *scorer = context;
    set_numbers(scorer, point);
    return loaded_squares(scorer, scorer->data);
}

INLINED void add_products(struct scorer *scorer, size_t count, size_t rows)
{
    struct levenberg *problem = &scorer->problem;
    for (size_t p = 0; p < count; p++) {
        const double *column = scorer->jacobian + p * rows;
        problem->gradient[p] += lanes_dot(column, scorer->residuals, rows);
        for (size_t q = 0; q <= p; q++)
            problem->normal[p * count + q] += lanes_dot(column, scorer->jacobian + q * rows, rows);
    }
    scorer->work += (double)(count * (count + 4)) * (6 + 0.1 * (double)rows);
}

VECTORISED static void linearise(void *context)
{
    struct scorer *scorer = context;
    const struct observations *data = scorer->data;
    for (size_t first = 0; first < data->rows; first += BLOCK_ROWS) {
        size_t rows = block_at(data, first);
        if (data->rows > BLOCK_ROWS)
            find_residuals(scorer, data, first);
        nest_tape_backward(scorer->tape, data->scale + first);
        for (size_t p = 0; p < scorer->problem.count; p++)
            nest_tape_slope(scorer->tape, scorer->unknowns[p], scorer->jacobian + p * rows);
        add_products(scorer, scorer->problem.count, rows);
    }
}

/* The outermost coefficients enter linearly, so they are solved for outright before the descent. */
VECTORISED static void solve_outer_coefficients(struct scorer *scorer)
{
    const struct observations *data = scorer->data;
    struct levenberg *problem = &scorer->problem;
    struct part *parts = scorer->nest->parts;
    size_t rows = block_at(data, 0), count = 0;
    run_block(scorer, data, 0);
    EACH_LANE (i, rows)
        AT(scorer->residuals, i) = AT(data->scale, i) * AT(data->y, i);
    EACH_CHILD (term, scorer->nest, 0) {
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
    EACH_CHILD (term, scorer->nest, 0)
        if (parts[term].free)
            parts[term].number = problem->gradient[count++];
}

double scorer_variance(const struct scorer *scorer, double squares, size_t free)
{
    return squares / (double)MAX(scorer->data->rows - free, 1) + ROUNDING * ROUNDING;
}

/* Among perfect fits the plainest should win, and not one that contorts itself to spare a long number. */
double scorer_digits(double nats, double variance)
{
    return fmin(fmax(nats, 1), variance < 100 * ROUNDING * ROUNDING ? 12.5 : INFINITY);
}

double scorer_width(const struct part *part)
{
    return part_is_term(part) ? 2.5 * fabs(part->number) : 1.5 + 0.5 * fabs(part->number);
}

/* Factors I + W J'J W / s^2. */
static bool factor_precision(struct scorer *scorer, double variance, double *widths)
{
    struct levenberg *problem = &scorer->problem;
    size_t count = problem->count;
    for (size_t p = 0; p < count; p++) {
        widths[p] = scorer_width(&scorer->nest->parts[scorer->unknowns[p]]);
        for (size_t q = 0; q <= p; q++)
            problem->factor[p * count + q] =
                widths[p] * problem->normal[p * count + q] * widths[q] / variance;
        problem->factor[p * count + p] = 1 + problem->factor[p * count + p] * (1 + 1e-14);
    }
    return cholesky_factor(problem->factor, count);
}

bool scorer_inverse(struct scorer *scorer, double variance, double *inverse)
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
static bool score(struct scorer *scorer, struct candidate *candidate)
{
    size_t count = scorer->problem.count;
    double rows = (double)scorer->data->rows, variance = scorer_variance(scorer, candidate->squares, count);
    double widths[MOST_FREE], cost = grammar_cost(scorer->grammar, &candidate->nest), digits = 0;
    if (!factor_precision(scorer, variance, widths))
        return false;
    for (size_t p = 0; p < count; p++)
        digits += scorer_digits(-log(scorer->problem.factor[p * count + p]) / 2, variance);
    double pole = nest_tape_has_pole(scorer->tape) ? 2 + rows / 20 : 0;
    candidate->complexity = cost + FREE_NUMBER * (double)count;
    candidate->score = cost + digits + pole + rows / 2 * log(variance) + (rows - (double)count) / 2;
    candidate->shape = nest_hash(&candidate->nest, 0, false);
    candidate->visits = 0;
    return isfinite(candidate->score);
}

bool scorer_fit(struct scorer *scorer, struct candidate *candidate, unsigned steps, double goal)
{
    struct levenberg *problem = &scorer->problem;
    struct nest *nest = scorer->nest = &candidate->nest;
    problem->count = 0;
    problem->sum = sum_at, problem->linearise = linearise, problem->context = scorer;
    for (uint32_t k = 0; k < nest->count; k++)
        if (nest->parts[k].free)
            scorer->unknowns[problem->count++] = (uint8_t)k;
    scorer->work += 60.0 * nest->count;
    if (problem->count > MOST_FREE || problem->count >= MAX(scorer->data->rows, 2))
        return false;
    nest_tape_load(scorer->tape, nest, scorer->data->x);
    if (scorer->data->rows <= BLOCK_ROWS)
        solve_outer_coefficients(scorer);
    for (size_t p = 0; p < problem->count; p++)
        problem->at[p] = nest->parts[scorer->unknowns[p]].number;
    struct descent limits = {steps, 0.003 / (double)scorer->data->rows, -INFINITY, INFINITY, goal};
    candidate->squares = levenberg_descend(problem, &limits);
    set_numbers(scorer, problem->at);
    return candidate->squares < (goal > 0 ? goal : INFINITY) && score(scorer, candidate);
}
