/*
 * Cuts of the reformulation-linearisation technique (RLT; Sherali and Tuncbilek): products of bound factors,
 * which are linear in the columns of a monomial's divisors. For a product of two variables they are
 * McCormick's inequalities.
 *
 * In coordinates t that run from 0 to 1, each Bernstein polynomial, the product of t^k (1 - t)^(e - k) over
 * the factors t^e, is at least 0. For a multilinear monomial these are the weights of the corners, so they
 * give its convex hull; and since monomials share the columns of their divisors, the hulls are linked.
 * Putting (t - a)^2 in the place of t (1 - t) on one axis gives the tangents that a power needs besides.
 */
#ifndef MOP_SEARCH_SPATIAL_CUTS_RLT_H
#define MOP_SEARCH_SPATIAL_CUTS_RLT_H

#include "model/linear/monomials.h"
#include "model/linear/propagate.h"

struct cut {
    uint32_t monomial;
    uint32_t index;    /* the exponents k, as a place in the tensor of divisors */
    uint32_t variable; /* of a tangent, which takes the exponents k to k + 2; else NONE */
    double touch;      /* the value of that variable at a */
};

typedef VECTOR(struct cut) cut_list;

/* Appends the cuts that the values of a monomial's divisors break most. `box` is by variable. */
void cuts_separate(const struct monomials *monomials, uint32_t monomial, const double *divisors,
                   const struct interval *box, bool tangents, cut_list *cuts);

/* Sets a coefficient for each divisor. Their sum of products is at least 0. */
void cut_coefficients(const struct monomials *monomials, const struct cut *cut, const struct interval *box,
                      double *coefficients);

/* Makes a cut of a larger box one of this box, without the factors that it fixes. False if none is left. */
bool cut_restrict(const struct monomials *monomials, struct cut *cut, const struct interval *box);

#endif
