/* The inverse of a simplex basis in rationals, kept explicitly as sparse rows. */
#ifndef MOP_BACKEND_RATIONAL_INVERSE_H
#define MOP_BACKEND_RATIONAL_INVERSE_H

#include <stdbool.h>
#include <stdint.h>

#include "base/context.h"
#include "base/memory.h"
#include "base/rational.h"

struct rational_entry {
    uint32_t index;
    mpq_t value;
};

/* Sorted by index, and without zeros. */
typedef VECTOR(struct rational_entry) rational_row;

struct rational_inverse {
    size_t order;
    rational_row *rows;
    size_t work, work_limit; /* in products of limbs, roughly */
    const struct context *context;
};

/* `count` zeros, and their release. */
NEVER_NULL mpq_t *rationals_new(size_t count);
void rationals_free(mpq_t *rationals, size_t count);

/* Starts as minus the identity, which is the basis of the rows' activities. */
void inverse_init(struct rational_inverse *inverse, size_t order);
void inverse_free(struct rational_inverse *inverse);

/* Once a limit is reached, the functions below leave off, and their results mean nothing. */
bool inverse_is_exhausted(const struct rational_inverse *inverse);

/* Sets `result` to the inverse times a column. Both are dense. */
void inverse_apply(struct rational_inverse *inverse, mpq_t *column, mpq_t *result);

/* Adds `weight` times a row of the inverse to the dense `sum`. */
void inverse_add_row(struct rational_inverse *inverse, size_t row, double weight, mpq_t *sum);

/* Replaces the basic column at `place` by the one that inverse_apply has taken to `image`. */
void inverse_pivot(struct rational_inverse *inverse, size_t place, mpq_t *image);

#endif
