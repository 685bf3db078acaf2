/*
 * A polynomial in a few variables, as a dense tensor. On a box it is a convex combination of its Bernstein
 * coefficients, the control values, so it lies between them. For a multilinear polynomial they are its
 * values at the corners.
 */
#ifndef MOP_MODEL_LINEAR_BERNSTEIN_H
#define MOP_MODEL_LINEAR_BERNSTEIN_H

#include "model/linear/monomials.h"
#include "model/linear/propagate.h"

enum { MOST_BERNSTEIN_AXES = 12, MOST_BERNSTEIN_SIZE = 1 << MOST_BERNSTEIN_AXES };

/* The first axis runs fastest, through the exponents from 0 to its own. */
struct bernstein {
    power_list axes;
    size_t size;
    double *coefficients;
};

/* Of the terms of a leaf of `block`. Fails if they are beyond the limits. Free it even then. */
MUST_CHECK bool bernstein_build(struct bernstein *bernstein, const struct model *model,
                                const struct block *block, const struct polynomial *terms,
                                struct error *error);

/* The steps of that, by which one tensor, starting zeroed, can serve many leaves. */
void bernstein_widen(struct bernstein *bernstein, const struct polynomial *terms);
MUST_CHECK bool bernstein_allocate(struct bernstein *bernstein, const struct model *model,
                                   const struct block *block, struct error *error);
void bernstein_fill(const struct bernstein *bernstein, const struct polynomial *terms);

void bernstein_free(struct bernstein *bernstein);

/* Turns a tensor of coefficients into control values on a box, which has a finite side for each axis. */
void bernstein_to_controls(const struct bernstein *bernstein, const struct interval *sides, double *tensor);

/* Where on one axis a control value lies. The means of these places and of the values go together. */
double bernstein_abscissa(const struct bernstein *bernstein, const struct interval *sides, size_t index,
                          size_t axis);

/* Control value `index` of x^exponent on an interval, in the Bernstein basis of some degree no less. */
double power_control(uint32_t exponent, uint32_t degree, uint32_t index, struct interval side);

#endif
