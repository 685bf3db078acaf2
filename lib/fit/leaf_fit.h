/*
 * The functions on the leaves of a tree, by the convex quadratic program (2.27) of Kim's thesis. A
 * multilinear function on a box is determined by its values at the corners (Lemma 7). With L leaves and n
 * inputs, the values u at the 2^n corners of each leaf minimise the mean squared error
 *     + alpha / (L 2^n) * the sum of (u - the mean of its leaf's u)^2
 *     + beta / (L 2^n) * the sum of (u - the mean of the u at the same point)^2.
 * A linear leaf has no corners of its own, but the same second term.
 */
#ifndef MOP_FIT_LEAF_FIT_H
#define MOP_FIT_LEAF_FIT_H

#include "fit/cart.h"

enum leaf_kind { LEAF_MULTILINEAR, LEAF_LINEAR, LEAF_CONSTANT };

struct leaf_options {
    int kind;
    double alpha, beta; /* either may be infinite; beta is for multilinear leaves alone */
};

/* How many numbers describe a leaf. */
static inline size_t leaf_fit_size(int kind, size_t inputs)
{
    return kind == LEAF_MULTILINEAR ? (size_t)1 << inputs : kind == LEAF_LINEAR ? inputs + 1 : 1;
}

/*
 * Returns those numbers, leaf by leaf, or NULL on a fault. The caller frees them. Bit j of a corner's index
 * says that input j is at its upper end. A linear leaf has its value in the middle, and then its rise from
 * there to the upper end of each input.
 */
double *leaf_fit(const struct cart *cart, const struct observations *data, const struct leaf_options *options,
                 struct error *error);

#endif
