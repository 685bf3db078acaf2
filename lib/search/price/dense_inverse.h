/* The explicit inverse of a small square matrix, stored by rows, and its update for a new column. */
#ifndef MOP_SEARCH_PRICE_DENSE_INVERSE_H
#define MOP_SEARCH_PRICE_DENSE_INVERSE_H

#include <stdbool.h>
#include <stddef.h>

/* By Gauss-Jordan elimination, which destroys the matrix. False if it is all but singular. Adds to `*work`.
 */
bool dense_invert(double *matrix, double *inverse, size_t size, size_t *work);

/* False, with no change, if the matrix would be singular. `scratch` is as long as the column. */
bool dense_replace_column(double *inverse, size_t size, size_t place, const double *column, double *scratch);

/* The sum is in four parts, which do not wait for each other. */
static inline double dense_dot(const double *a, const double *b, size_t count)
{
    double sums[4] = {0};
    size_t i = 0;
    for (; i + 4 <= count; i += 4)
        for (size_t k = 0; k < 4; k++)
            sums[k] += a[i + k] * b[i + k];
    for (; i < count; i++)
        sums[0] += a[i] * b[i];
    return (sums[0] + sums[2]) + (sums[1] + sums[3]);
}

/* In steps of four, which compilers turn into vector instructions without being asked. */
static inline void dense_add(double *restrict sum, double scale, const double *restrict addend, size_t count)
{
    if (scale == 0)
        return;
    size_t i = 0;
    for (; i + 4 <= count; i += 4)
        for (size_t k = 0; k < 4; k++)
            sum[i + k] += scale * addend[i + k];
    for (; i < count; i++)
        sum[i] += scale * addend[i];
}

#endif
