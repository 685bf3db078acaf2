#include "symreg/least_squares/quadratic_model.h"

#include "symreg/least_squares/cholesky.h"
#include "symreg/least_squares/simd.h"

static const double RIDGE = 1e-12;

VECTORISED bool quadratic_model_fit(struct quadratic_model *model, const double *columns, size_t count,
                                    const double *target, size_t rows)
{
    double normal[MOST_FREE * MOST_FREE];
    model->count = model->free = count;
    model->squares = 0;
    for (size_t p = 0; p < count; p++) {
        for (size_t q = 0; q <= p; q++)
            normal[p * count + q] = simd_dot(columns + p * rows, columns + q * rows, rows);
        normal[p * count + p] = normal[p * count + p] * (1 + RIDGE) + 1e-290;
        model->at[p] = simd_dot(columns + p * rows, target, rows);
        model->fixed[p] = false;
    }
    if (!cholesky_factor(normal, count))
        return false;
    cholesky_solve(normal, count, model->at);
    for (size_t p = 0; p < count; p++)
        cholesky_inverse_row(normal, count, p, model->inverse + p * MOST_FREE);
    for (size_t i = 0; i < rows; i++) {
        double residual = target[i];
        for (size_t p = 0; p < count; p++)
            residual -= model->at[p] * columns[p * rows + i];
        model->squares += residual * residual;
    }
    return isfinite(model->squares);
}

void quadratic_model_fix(struct quadratic_model *model, size_t p, double value)
{
    const double *row = model->inverse + p * MOST_FREE;
    double shift = value - model->at[p];
    model->fixed[p] = true;
    model->free--;
    model->at[p] = value;
    if (!(row[p] > 0))
        return;
    model->squares += shift * shift / row[p];
    for (size_t q = 0; q < model->count; q++) {
        if (model->fixed[q])
            continue;
        model->at[q] += shift * row[q] / row[p];
        for (size_t r = 0; r < model->count; r++)
            model->inverse[q * MOST_FREE + r] -= row[q] / row[p] * row[r];
    }
}
