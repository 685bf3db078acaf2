#include "symreg/judge.h"

#include "symreg/cholesky.h"
#include "symreg/lanes.h"

static const double FREE_NUMBER = 2.5;

struct judge *judge_new(const struct grammar *grammar)
{
    struct judge *judge = NEW(struct judge, 1);
    judge->grammar = grammar;
    judge->tape = nest_tape_new();
    return judge;
}

void judge_free(struct judge *judge)
{
    if (judge)
        free(judge->tape);
    free(judge);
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

static const double *run_block(struct judge *judge, const struct observations *data, size_t first)
{
    size_t rows = block_at(data, first);
    judge->work += judge->tape->nest->count * (8 + 0.35 * (double)rows);
    return nest_tape_forward(judge->tape, first, rows);
}

INLINED double find_residuals(struct judge *judge, const struct observations *data, size_t first)
{
    const double *values = run_block(judge, data, first), *y = data->y + first, *scale = data->scale + first;
    size_t rows = block_at(data, first);
    EACH_LANE(i, rows)
    AT(judge->residuals, i) = AT(scale, i) * (AT(values, i) - AT(y, i));
    return lanes_dot(judge->residuals, judge->residuals, rows);
}

VECTORISED static double loaded_squares(struct judge *judge, const struct observations *data)
{
    double sum = 0;
    for (size_t first = 0; first < data->rows && sum < INFINITY; first += BLOCK_ROWS)
        sum += find_residuals(judge, data, first);
    return sum < INFINITY ? sum : INFINITY;
}

double judge_squares(struct judge *judge, const struct nest *nest, const struct observations *data)
{
    nest_tape_load(judge->tape, nest, data->x);
    return loaded_squares(judge, data);
}

void judge_predict(struct judge *judge, const struct nest *nest, const struct observations *data,
                   double *values)
{
    nest_tape_load(judge->tape, nest, data->x);
    for (size_t first = 0; first < data->rows; first += BLOCK_ROWS)
        memcpy(values + first, run_block(judge, data, first),
               MIN(data->rows - first, BLOCK_ROWS) * sizeof *values);
}

static void set_numbers(struct judge *judge, const double *point)
{
    for (size_t p = 0; p < judge->problem.count; p++)
        judge->nest->parts[judge->unknowns[p]].number = point[p];
}

static double sum_at(void *context, const double *point)
{
    struct judge *judge = context;
    set_numbers(judge, point);
    return loaded_squares(judge, judge->data);
}

INLINED void add_products(struct judge *judge, size_t count, size_t rows)
{
    struct levenberg *problem = &judge->problem;
    for (size_t p = 0; p < count; p++) {
        const double *column = judge->jacobian + p * rows;
        problem->gradient[p] += lanes_dot(column, judge->residuals, rows);
        for (size_t q = 0; q <= p; q++)
            problem->normal[p * count + q] += lanes_dot(column, judge->jacobian + q * rows, rows);
    }
    judge->work += (double)(count * (count + 4)) * (6 + 0.1 * (double)rows);
}

VECTORISED static void linearise(void *context)
{
    struct judge *judge = context;
    const struct observations *data = judge->data;
    for (size_t first = 0; first < data->rows; first += BLOCK_ROWS) {
        size_t rows = block_at(data, first);
        if (data->rows > BLOCK_ROWS)
            find_residuals(judge, data, first);
        nest_tape_backward(judge->tape, data->scale + first, false);
        for (size_t p = 0; p < judge->problem.count; p++)
            nest_tape_slope(judge->tape, judge->unknowns[p], judge->jacobian + p * rows);
        add_products(judge, judge->problem.count, rows);
    }
}

/* The outermost coefficients enter linearly, so they are solved for outright before the descent. */
VECTORISED static void solve_outer_coefficients(struct judge *judge)
{
    const struct observations *data = judge->data;
    struct levenberg *problem = &judge->problem;
    struct part *parts = judge->nest->parts;
    size_t rows = block_at(data, 0), count = 0;
    run_block(judge, data, 0);
    EACH_LANE(i, rows)
    AT(judge->residuals, i) = AT(data->scale, i) * AT(data->y, i);
    EACH_CHILD(term, judge->nest, 0)
    {
        const double *value = judge->tape->columns[term].value;
        if (parts[term].free)
            EACH_LANE(i, rows)
        AT(judge->jacobian + count * rows, i) = AT(data->scale, i) * AT(value, i);
        else EACH_LANE(i, rows) AT(judge->residuals, i) -=
            parts[term].number * AT(data->scale, i) * AT(value, i);
        count += parts[term].free;
    }
    memset(problem->normal, 0, count * count * sizeof(double));
    memset(problem->gradient, 0, count * sizeof(double));
    add_products(judge, count, rows);
    if (!cholesky_factor(problem->normal, count, count))
        return;
    cholesky_solve(problem->normal, count, count, problem->gradient);
    count = 0;
    EACH_CHILD(term, judge->nest, 0)
    if (parts[term].free)
        parts[term].number = problem->gradient[count++];
}

double judge_variance(const struct judge *judge, double squares, size_t free)
{
    return squares / (double)MAX(judge->data->rows - free, 1) + ROUNDING * ROUNDING;
}

double judge_width(const struct part *part)
{
    return part_is_term(part) ? 2.5 * fabs(part->number) : 1.5 + 0.5 * fabs(part->number);
}

/* Factors I + W J'J W / s^2. */
static bool factor_precision(struct judge *judge, double variance, double *widths)
{
    struct levenberg *problem = &judge->problem;
    size_t count = problem->count;
    for (size_t p = 0; p < count; p++) {
        widths[p] = judge_width(&judge->nest->parts[judge->unknowns[p]]);
        for (size_t q = 0; q <= p; q++)
            problem->factor[p * count + q] =
                widths[p] * problem->normal[p * count + q] * widths[q] / variance;
        problem->factor[p * count + p] = 1 + problem->factor[p * count + p] * (1 + 1e-14);
    }
    return cholesky_factor(problem->factor, count, count);
}

bool judge_inverse(struct judge *judge, double variance, double *inverse)
{
    size_t count = judge->problem.count;
    double widths[MOST_FREE];
    if (!factor_precision(judge, variance, widths))
        return false;
    for (size_t p = 0; p < count; p++) {
        double *row = inverse + p * MOST_FREE;
        for (size_t q = 0; q < count; q++)
            row[q] = p == q;
        cholesky_solve(judge->problem.factor, count, count, row);
        for (size_t q = 0; q < count; q++)
            row[q] *= widths[p] * widths[q] / variance;
    }
    return true;
}

/* A pole among the rows is mostly a way to fit one of them, at the cost of wild values nearby. */
static bool score(struct judge *judge, struct candidate *candidate)
{
    size_t count = judge->problem.count;
    double rows = (double)judge->data->rows, variance = judge_variance(judge, candidate->squares, count);
    double widths[MOST_FREE], cost = grammar_cost(judge->grammar, &candidate->nest), digits = 0;
    if (!factor_precision(judge, variance, widths))
        return false;
    for (size_t p = 0; p < count; p++)
        digits += MAX(-log(judge->problem.factor[p * count + p]) / 2, 1);
    double pole = nest_tape_has_pole(judge->tape) ? 2 + rows / 20 : 0;
    candidate->complexity = cost + FREE_NUMBER * (double)count;
    candidate->score = cost + digits + pole + rows / 2 * log(variance) + (rows - (double)count) / 2;
    candidate->shape = nest_hash(&candidate->nest, 0, false);
    candidate->visits = 0;
    return isfinite(candidate->score);
}

bool judge_fit(struct judge *judge, struct candidate *candidate, unsigned steps, double goal)
{
    struct levenberg *problem = &judge->problem;
    struct nest *nest = judge->nest = &candidate->nest;
    problem->count = 0;
    problem->sum = sum_at, problem->linearise = linearise, problem->context = judge;
    for (uint32_t k = 0; k < nest->count; k++)
        if (nest->parts[k].free)
            judge->unknowns[problem->count++] = (uint8_t)k;
    judge->work += 60.0 * nest->count;
    if (problem->count > MOST_FREE || problem->count >= MAX(judge->data->rows, 2))
        return false;
    nest_tape_load(judge->tape, nest, judge->data->x);
    if (judge->data->rows <= BLOCK_ROWS)
        solve_outer_coefficients(judge);
    for (size_t p = 0; p < problem->count; p++)
        problem->at[p] = nest->parts[judge->unknowns[p]].number;
    struct descent limits = {steps, 0.003 / (double)judge->data->rows, -INFINITY, INFINITY, goal};
    candidate->squares = levenberg_descend(problem, &limits);
    set_numbers(judge, problem->at);
    return candidate->squares < (goal > 0 ? goal : INFINITY) && score(judge, candidate);
}
