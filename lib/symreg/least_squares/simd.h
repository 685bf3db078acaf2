/*
 * Arithmetic on columns of numbers, four at a time. A column's length is a multiple of LANES. The order of
 * operations is fixed, so the bits are the same with and without vector instructions.
 */
#ifndef MOP_SYMREG_LEAST_SQUARES_SIMD_H
#define MOP_SYMREG_LEAST_SQUARES_SIMD_H

#include <stdint.h>
#include <stdlib.h>

#include "symreg/formula/operator.h"

enum { LANES = 4, FLOAT_LANES = 8 };

typedef double simd_double __attribute__((vector_size(32), aligned(8), may_alias));
typedef int64_t simd_mask __attribute__((vector_size(32)));
typedef float simd_float __attribute__((vector_size(32), aligned(4), may_alias));

/* Compiles a function twice, and picks one when the program starts. */
#if defined(__x86_64__) && defined(__GLIBC__) && !defined(__clang__) && !defined(__SANITIZE_THREAD__)
#define VECTORISED __attribute__((target_clones("avx2", "default")))
#else
#define VECTORISED
#endif

/* For the helpers of such a function, which must be compiled along with it. */
#define INLINED static inline __attribute__((always_inline))

#define EACH_LANE(i, rows) for (size_t i = 0; i < (rows); i += LANES)
#define AT(column, i) (*(simd_double *)((column) + (i)))
#define FLOATS_AT(column, i) (*(simd_float *)((column) + (i)))
#define LANES_OF(number) ((simd_double){number, number, number, number})
#define CHOOSE(mask, yes, no) ((simd_double)(((simd_mask)(yes) & (mask)) | ((simd_mask)(no) & ~(mask))))
#define FINITE_OR_ZERO(x) ((simd_double)((simd_mask)(x) & ((x)*0 == 0)))

static inline size_t simd_padded(size_t rows)
{
    return (rows + LANES - 1) / LANES * LANES;
}

INLINED double simd_dot(const double *a, const double *b, size_t rows)
{
    simd_double sum = {0};
    EACH_LANE (i, rows)
        sum += AT(a, i) * AT(b, i);
    return (sum[0] + sum[2]) + (sum[1] + sum[3]);
}

/* Takes from `column` its part along the unit vector `axis`, and returns the length of that part. */
INLINED double simd_project_off(double *column, const double *axis, size_t rows)
{
    double along = simd_dot(column, axis, rows);
    EACH_LANE (i, rows)
        AT(column, i) -= along * AT(axis, i);
    return along;
}

/* Makes `column` a unit vector at right angles to `count` such, `rows` apart. False if they span it. */
bool simd_orthonormalise(double *column, const double *axes, size_t count, size_t rows);

/* The largest magnitude; NaN unless all are finite. */
double simd_largest(const double *column, size_t rows);

/* A function of operator.h, to about 15 digits. The result is not finite where it is undefined. */
void simd_apply(enum op op, double *out, const double *in, size_t rows);

/* A power, likewise; `out` must not be `in`. */
void simd_power(double *out, const double *in, double exponent, size_t rows);

#endif
