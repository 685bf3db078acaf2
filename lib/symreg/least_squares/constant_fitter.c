#include "symreg/least_squares/constant_fitter.h"

#include <math.h>

#include "base/random.h"
#include "symreg/formula/formula_tape.h"
#include "symreg/least_squares/levenberg_marquardt.h"

struct constant_fitter {
    struct formula_tape tape;
    struct formula *formula;
    const struct observations *data;
    struct levenberg_marquardt problem;
    uint8_t owner[FORMULA_CAPACITY]; /* which unknown a free node is */
    double jacobian[MOST_UNKNOWNS][TAPE_ROWS];
};

struct fit_limits fit_limits_default(void)
{
    return (struct fit_limits){.steps = 200, .tolerance = 1e-13, .lower = -INFINITY, .upper = INFINITY};
}

struct constant_fitter *constant_fitter_new(void)
{
    return NEW(struct constant_fitter, 1);
}

static double loaded_loss(struct constant_fitter *fitter, const struct observations *data, double most)
{
    double sum = 0;
    for (size_t first = 0; first < data->rows && sum / (double)data->rows < most; first += TAPE_ROWS) {
        size_t rows = MIN(data->rows - first, TAPE_ROWS);
        const double *values = formula_tape_forward(&fitter->tape, data->x, first, rows);
        for (size_t i = 0; i < rows; i++) {
            double residual = data->scale[first + i] * (values[i] - data->y[first + i]);
            sum += residual * residual;
        }
    }
    return sum < INFINITY ? sum / (double)data->rows : INFINITY;
}

double constant_fitter_loss(struct constant_fitter *fitter, const struct formula *formula,
                            const struct observations *data)
{
    return constant_fitter_loss_below(fitter, formula, data, INFINITY);
}

double constant_fitter_loss_below(struct constant_fitter *fitter, const struct formula *formula,
                                  const struct observations *data, double most)
{
    formula_tape_load(&fitter->tape, formula);
    return loaded_loss(fitter, data, most);
}

bool constant_fitter_keeps_within(struct constant_fitter *fitter, const struct formula *formula,
                                  const struct observations *data, double low, double high)
{
    bool within = true;
    formula_tape_load(&fitter->tape, formula);
    for (size_t first = 0; within && (low > -INFINITY || high < INFINITY) && first < data->rows;
         first += TAPE_ROWS) {
        formula_tape_forward(&fitter->tape, data->x, first, MIN(data->rows - first, TAPE_ROWS));
        for (uint32_t k = 0; k < formula->count; k++)
            for (size_t i = 0; i < fitter->tape.rows; i++)
                within &= fitter->tape.values[k][i] >= low && fitter->tape.values[k][i] <= high;
    }
    return within;
}

static void list_constants(struct constant_fitter *fitter, const struct formula *formula)
{
    uint32_t tags[MOST_UNKNOWNS];
    fitter->problem.count = 0;
    for (uint32_t k = 0; k < formula->count; k++) {
        const struct formula_node *node = &formula->nodes[k];
        if (!node->free)
            continue;
        size_t owner = 0;
        while (owner < fitter->problem.count && (!node->index || tags[owner] != node->index))
            owner++;
        if (owner == fitter->problem.count) {
            tags[fitter->problem.count++] = node->index;
            fitter->problem.at[owner] = node->value;
        }
        fitter->owner[k] = (uint8_t)owner;
    }
}

static void set_constants(const struct constant_fitter *fitter, struct formula *formula, const double *values)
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

static void add_block(struct constant_fitter *fitter, const struct observations *data, size_t first,
                      size_t rows)
{
    const struct formula *formula = fitter->tape.formula;
    const double *values = formula_tape_forward(&fitter->tape, data->x, first, rows);
    double residuals[TAPE_ROWS];
    for (size_t i = 0; i < rows; i++)
        residuals[i] = data->scale[first + i] * (values[i] - data->y[first + i]);
    formula_tape_backward(&fitter->tape, data->scale + first);
    memset(fitter->jacobian, 0, fitter->problem.count * sizeof *fitter->jacobian);
    for (uint32_t k = 0; k < formula->count; k++)
        for (size_t i = 0; formula->nodes[k].free && i < rows; i++)
            fitter->jacobian[fitter->owner[k]][i] += fitter->tape.slopes[k][i];
    for (size_t p = 0; p < fitter->problem.count; p++) {
        fitter->problem.gradient[p] += dot(fitter->jacobian[p], residuals, rows);
        for (size_t q = 0; q <= p; q++)
            fitter->problem.normal[p * fitter->problem.count + q] +=
                dot(fitter->jacobian[p], fitter->jacobian[q], rows);
    }
}

static void linearise(void *data)
{
    struct constant_fitter *fitter = data;
    size_t rows = fitter->data->rows;
    for (size_t first = 0; first < rows; first += TAPE_ROWS)
        add_block(fitter, fitter->data, first, MIN(rows - first, TAPE_ROWS));
}

static double sum_at(void *data, const double *point)
{
    struct constant_fitter *fitter = data;
    set_constants(fitter, fitter->formula, point);
    return loaded_loss(fitter, fitter->data, INFINITY) * (double)fitter->data->rows;
}

/* Either sign, and mostly within two decades of 1. */
static double random_start(struct random *random, unsigned restart)
{
    double decades = restart % 4 == 3 ? 6 : restart % 2 ? 2 : 1;
    return (random_below(random, 3) ? 1 : -1) * pow(10, decades * (2 * random_unit(random) - 1));
}

double constant_fitter_fit(struct constant_fitter *fitter, struct formula *formula,
                           const struct observations *data, const struct fit_limits *limits)
{
    formula_tape_load(&fitter->tape, formula);
    list_constants(fitter, formula);
    if (!fitter->problem.count)
        return loaded_loss(fitter, data, INFINITY);
    fitter->formula = formula, fitter->data = data;
    fitter->problem.sum = sum_at, fitter->problem.linearise = linearise, fitter->problem.data = fitter;
    struct levenberg_marquardt_limits descent = {limits->steps, limits->tolerance, limits->lower,
                                                 limits->upper};
    struct random random = {1};
    double least = INFINITY, best[MOST_UNKNOWNS] = {0};
    for (unsigned start = 0; start <= limits->restarts && least > 0; start++) {
        for (size_t p = 0; start && p < fitter->problem.count; p++)
            fitter->problem.at[p] = random_start(&random, start);
        double loss = levenberg_marquardt_solve(&fitter->problem, &descent) / (double)data->rows;
        if (!start || loss < least * (1 - 1e-9)) {
            least = loss;
            memcpy(best, fitter->problem.at, fitter->problem.count * sizeof(double));
        }
    }
    set_constants(fitter, formula, best);
    return least;
}
