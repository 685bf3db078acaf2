/*
 * A step of orthogonal matching pursuit: finds the columns of a library that best explain a target, beside an
 * active set of columns. All are projected off the active ones. The best single column is then the one
 * nearest in angle to the target. Two columns explain it just when what they have at right angles to it is
 * parallel, so the best pairs of n columns are neighbours among n directions, which a k-d tree over a random
 * sketch finds in time n log n.
 */
#ifndef MOP_SYMREG_HEURISTIC_MATCHING_PURSUIT_H
#define MOP_SYMREG_HEURISTIC_MATCHING_PURSUIT_H

#include "base/random.h"
#include "symreg/heuristic/library.h"
#include "symreg/least_squares/quadratic_model.h"

enum { MOST_MATCHES = 12, SKETCH = 8 };

struct match {
    uint32_t atoms[2]; /* the second is NONE for a single column */
    double score;
};

/* Best first. */
struct matches {
    size_t wanted, count;
    struct match items[MOST_MATCHES];
};

struct matching_pursuit {
    const struct library *library;
    size_t rows, padded;
    double dimension;          /* that an atom must have; NaN for any */
    double weight[PROBE_ROWS]; /* by which the library's columns are multiplied */
    double target[PROBE_ROWS]; /* weighted, like the active columns */
    double axes[(MOST_FREE + SKETCH + 1) * PROBE_ROWS];
    size_t active;
    VECTOR(struct direction) directions; /* scratch, which the owner frees */
    double work;
};

/* The columns have as many numbers as the library's, and the weight is 0 in the padding. */
void matching_pursuit_start(struct matching_pursuit *pursuit, const struct library *library,
                            const double *weight, const double *target);

/* Adds a column, already weighted, to the active set, unless that would leave too few rows to spare. */
void matching_pursuit_activate(struct matching_pursuit *pursuit, const double *column);

/* These look at the first `size` of the columns. */
void matching_pursuit_singles(struct matching_pursuit *pursuit, const struct library_columns *columns,
                              size_t size, struct matches *matches);
void matching_pursuit_pairs(struct matching_pursuit *pursuit, const struct library_columns *columns,
                            size_t size, struct random *random, struct matches *matches);

#endif
