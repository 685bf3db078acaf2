/* Small symmetric positive definite systems. Only the lower triangle is read; rows are `count` apart. */
#ifndef MOP_SYMREG_LEAST_SQUARES_CHOLESKY_H
#define MOP_SYMREG_LEAST_SQUARES_CHOLESKY_H

#include <math.h>
#include <stdbool.h>
#include <stddef.h>

/*
 * Overwrites A with L, where A = L D L', L has a unit diagonal, and 1/D stands in its place. False if A is
 * not definite.
 */
static inline bool cholesky_factor(double *matrix, size_t count)
{
    for (size_t j = 0; j < count; j++) {
        double *row = matrix + j * count, pivot = row[j];
        for (size_t k = 0; k < j; k++)
            for (size_t m = 0; m < k; m++)
                row[k] -= row[m] * matrix[k * count + m];
        for (size_t k = 0; k < j; k++) {
            double scaled = row[k] * matrix[k * count + k];
            pivot -= scaled * row[k];
            row[k] = scaled;
        }
        if (!(pivot > 0 && pivot < INFINITY))
            return false;
        row[j] = 1 / pivot;
    }
    return true;
}

/* Overwrites b with the solution of A x = b. */
static inline void cholesky_solve(const double *factor, size_t count, double *b)
{
    for (size_t j = 0; j < count; j++)
        for (size_t k = 0; k < j; k++)
            b[j] -= factor[j * count + k] * b[k];
    for (size_t j = count; j--;) {
        b[j] *= factor[j * count + j];
        for (size_t k = j + 1; k < count; k++)
            b[j] -= factor[k * count + j] * b[k];
    }
}

/* Writes row p of the inverse of A. */
static inline void cholesky_inverse_row(const double *factor, size_t count, size_t p, double *row)
{
    for (size_t q = 0; q < count; q++)
        row[q] = p == q;
    cholesky_solve(factor, count, row);
}

#endif
