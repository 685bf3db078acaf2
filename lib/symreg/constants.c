/*
 * Levenberg-Marquardt. With residuals r and their Jacobian J, a step d solves
 *     (J'J + damping diag(J'J)) d = -J'r,
 * which does not depend on the constants' units. A constant at a bound that the gradient presses on stays
 * put.
 */
#include "symreg/constants.h"

#include "base/random.h"
#include "symreg/cholesky.h"
#include "symreg/evaluate.h"

enum { MOST_CONSTANTS = (FORMULA_CAPACITY + 1) / 2 };

struct fitter {
    struct tape tape;
    size_t count;                    /* of distinct free constants */
    uint8_t owner[FORMULA_CAPACITY]; /* which of them a free node is */
    double at[MOST_CONSTANTS], gradient[MOST_CONSTANTS];
    double jacobian[MOST_CONSTANTS][TAPE_ROWS];
    double normal[MOST_CONSTANTS * MOST_CONSTANTS], factor[MOST_CONSTANTS * MOST_CONSTANTS];
};

struct fit_limits fit_limits_default(void)
{
    return (struct fit_limits){.steps = 200, .tolerance = 1e-13, .low = -INFINITY, .high = INFINITY};
}

struct fitter *fitter_new(void)
{
    return NEW(struct fitter, 1);
}

static double loaded_loss(struct fitter *fitter, const struct observations *data)
{
    double sum = 0;
    for (size_t first = 0; first < data->rows && sum < INFINITY; first += TAPE_ROWS) {
        size_t rows = MIN(data->rows - first, TAPE_ROWS);
        const double *values = tape_forward(&fitter->tape, data->x, first, rows);
        for (size_t i = 0; i < rows; i++) {
            double residual = data->scale[first + i] * (values[i] - data->y[first + i]);
            sum += residual * residual;
        }
    }
    return sum < INFINITY ? sum / (double)data->rows : INFINITY;
}

double fitter_loss(struct fitter *fitter, const struct formula *formula, const struct observations *data)
{
    tape_load(&fitter->tape, formula);
    return loaded_loss(fitter, data);
}

static void list_constants(struct fitter *fitter, const struct formula *formula)
{
    uint32_t tags[MOST_CONSTANTS];
    fitter->count = 0;
    for (uint32_t k = 0; k < formula->count; k++) {
        const struct formula_node *node = &formula->nodes[k];
        if (!node->free)
            continue;
        size_t owner = 0;
        while (owner < fitter->count && (!node->index || tags[owner] != node->index))
            owner++;
        if (owner == fitter->count) {
            tags[fitter->count++] = node->index;
            fitter->at[owner] = node->value;
        }
        fitter->owner[k] = (uint8_t)owner;
    }
}

static void set_constants(const struct fitter *fitter, struct formula *formula, const double *values)
{
    for (uint32_t k = 0; k < formula->count; k++)
        if (formula->nodes[k].free)
            formula->nodes[k].value = values[fitter->owner[k]];
}

static double dot(const double *a, const double *b, size_t count)
{
    double sum = 0;
    for (size_t i = 0; i < count; i++)
        sum += a[i] * b[i];
    return sum;
}

static void add_block(struct fitter *fitter, const struct observations *data, size_t first, size_t rows)
{
    const struct formula *formula = fitter->tape.formula;
    const double *values = tape_forward(&fitter->tape, data->x, first, rows);
    double residuals[TAPE_ROWS];
    for (size_t i = 0; i < rows; i++)
        residuals[i] = data->scale[first + i] * (values[i] - data->y[first + i]);
    tape_backward(&fitter->tape, data->scale + first);
    memset(fitter->jacobian, 0, fitter->count * sizeof *fitter->jacobian);
    for (uint32_t k = 0; k < formula->count; k++)
        for (size_t i = 0; formula->nodes[k].free && i < rows; i++)
            fitter->jacobian[fitter->owner[k]][i] += fitter->tape.slopes[k][i];
    for (size_t p = 0; p < fitter->count; p++) {
        fitter->gradient[p] += dot(fitter->jacobian[p], residuals, rows);
        for (size_t q = 0; q <= p; q++)
            fitter->normal[p * fitter->count + q] += dot(fitter->jacobian[p], fitter->jacobian[q], rows);
    }
}

static void linearise(struct fitter *fitter, const struct observations *data, const struct fit_limits *limits)
{
    size_t count = fitter->count;
    memset(fitter->normal, 0, count * count * sizeof(double));
    memset(fitter->gradient, 0, count * sizeof(double));
    for (size_t first = 0; first < data->rows; first += TAPE_ROWS)
        add_block(fitter, data, first, MIN(data->rows - first, TAPE_ROWS));
    for (size_t p = 0; p < count; p++) {
        bool pressed = fitter->gradient[p] > 0 ? fitter->at[p] <= limits->low : fitter->at[p] >= limits->high;
        if (!pressed && isnormal(fitter->normal[p * count + p]))
            continue;
        for (size_t q = 0; q < count; q++)
            fitter->normal[MAX(p, q) * count + MIN(p, q)] = p == q;
        fitter->gradient[p] = 0;
    }
}

/* Returns about how much the step should lower the sum of squares, or NaN if there is no step. */
static double propose(struct fitter *fitter, double damping, const struct fit_limits *limits, double *trial)
{
    size_t count = fitter->count;
    memcpy(fitter->factor, fitter->normal, count * count * sizeof(double));
    for (size_t p = 0; p < count; p++) {
        fitter->factor[p * count + p] *= 1 + damping;
        trial[p] = fitter->gradient[p];
    }
    if (!cholesky_factor(fitter->factor, count, count))
        return NAN;
    cholesky_solve(fitter->factor, count, count, trial);
    double gain = dot(trial, fitter->gradient, count);
    for (size_t p = 0; p < count; p++)
        trial[p] = fmin(fmax(fitter->at[p] - trial[p], limits->low), limits->high);
    return gain;
}

static double descend(struct fitter *fitter, struct formula *formula, const struct observations *data,
                      const struct fit_limits *limits)
{
    for (size_t p = 0; p < fitter->count; p++)
        fitter->at[p] = fmin(fmax(fitter->at[p], limits->low), limits->high);
    set_constants(fitter, formula, fitter->at);
    double loss = loaded_loss(fitter, data), damping = 1e-6, trial[MOST_CONSTANTS] = {0};
    bool moved = true;
    for (unsigned step = 0; step < limits->steps && loss > 0 && loss < INFINITY && damping < 1e12; step++) {
        if (moved)
            linearise(fitter, data, limits);
        double gain = propose(fitter, damping, limits, trial), tried = INFINITY;
        if (gain <= limits->tolerance * loss * (double)data->rows && (damping <= 1e-6 || !moved))
            break;
        if (isfinite(gain)) {
            set_constants(fitter, formula, trial);
            tried = loaded_loss(fitter, data);
        }
        moved = tried < loss;
        damping = moved ? fmax(damping / 10, 1e-14) : damping * (damping < 1e-3 ? 100 : 6);
        if (moved) {
            loss = tried;
            memcpy(fitter->at, trial, fitter->count * sizeof(double));
        }
    }
    return loss;
}

/* Either sign, and mostly within two decades of 1. */
static double random_start(struct random *random, unsigned restart)
{
    double decades = restart % 4 == 3 ? 6 : restart % 2 ? 2 : 1;
    return (random_below(random, 3) ? 1 : -1) * pow(10, decades * (2 * random_unit(random) - 1));
}

double fitter_fit(struct fitter *fitter, struct formula *formula, const struct observations *data,
                  const struct fit_limits *limits)
{
    tape_load(&fitter->tape, formula);
    list_constants(fitter, formula);
    if (!fitter->count)
        return loaded_loss(fitter, data);
    struct random random = {1};
    double least = INFINITY, best[MOST_CONSTANTS] = {0};
    for (unsigned start = 0; start <= limits->restarts && least > 0; start++) {
        for (size_t p = 0; start && p < fitter->count; p++)
            fitter->at[p] = random_start(&random, start);
        double loss = descend(fitter, formula, data, limits);
        if (!start || loss < least * (1 - 1e-9)) {
            least = loss;
            memcpy(best, fitter->at, fitter->count * sizeof(double));
        }
    }
    set_constants(fitter, formula, best);
    return least;
}
