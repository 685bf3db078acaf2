#include "search/price/dense_inverse.h"

#include <math.h>
#include <string.h>

/* A pivot that is less than this share of its column is taken for 0. */
static const double LEAST_PIVOT = 1e-13;

static void scale_row(double *row, double scale, size_t size)
{
    for (size_t j = 0; j < size; j++)
        row[j] *= scale;
}

static void swap_rows(double *matrix, size_t size, size_t a, size_t b)
{
    for (size_t j = 0; a != b && j < size; j++) {
        double value = matrix[a * size + j];
        matrix[a * size + j] = matrix[b * size + j];
        matrix[b * size + j] = value;
    }
}

/* The row from `k` on with the largest entry in column k; `size` if that is too small. */
static size_t choose_pivot(const double *matrix, size_t size, size_t k)
{
    size_t best = k;
    double largest = 0;
    for (size_t i = 0; i < size; i++) {
        double value = fabs(matrix[i * size + k]);
        best = i > k && value > fabs(matrix[best * size + k]) ? i : best;
        largest = value > largest ? value : largest;
    }
    return fabs(matrix[best * size + k]) > LEAST_PIVOT * largest ? best : size;
}

static void eliminate(double *matrix, double *inverse, size_t size, size_t k, size_t *work)
{
    double scale = 1 / matrix[k * size + k];
    scale_row(matrix + k * size + k, scale, size - k);
    scale_row(inverse + k * size, scale, size);
    for (size_t i = 0; i < size; i++) {
        double factor = i == k ? 0 : matrix[i * size + k];
        dense_add(matrix + i * size + k, -factor, matrix + k * size + k, size - k);
        dense_add(inverse + i * size, -factor, inverse + k * size, size);
        *work += factor == 0 ? 1 : size / 4;
    }
}

bool dense_invert(double *matrix, double *inverse, size_t size, size_t *work)
{
    memset(inverse, 0, size * size * sizeof *inverse);
    for (size_t i = 0; i < size; i++)
        inverse[i * size + i] = 1;
    for (size_t k = 0; k < size; k++) {
        size_t pivot = choose_pivot(matrix, size, k);
        if (pivot == size)
            return false;
        swap_rows(matrix, size, k, pivot);
        swap_rows(inverse, size, k, pivot);
        eliminate(matrix, inverse, size, k, work);
    }
    return true;
}

bool dense_replace_column(double *inverse, size_t size, size_t place, const double *column, double *scratch)
{
    for (size_t i = 0; i < size; i++)
        scratch[i] = dense_dot(inverse + i * size, column, size);
    if (!isnormal(scratch[place]))
        return false;
    double *row = inverse + place * size;
    scale_row(row, 1 / scratch[place], size);
    for (size_t i = 0; i < size; i++)
        if (i != place)
            dense_add(inverse + i * size, -scratch[i], row, size);
    return true;
}
