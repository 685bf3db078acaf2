/* Multiplying polynomials out. */
#ifndef MOP_MODEL_POLYNOMIAL_EXPAND_H
#define MOP_MODEL_POLYNOMIAL_EXPAND_H

#include "base/error.h"
#include "model/polynomial.h"

/* Orders each term's factors, adds up like terms where the first of them stands, and drops zeros. */
void expand_collect(struct polynomial *polynomial);

/* The same, but a term that comes to 0 stays. So polynomials with the same factors get the same terms. */
void expand_collect_all(struct polynomial *polynomial);

/* Multiplies `product` by `factor`, which may be itself. False, and no change, if that grows too large. */
MUST_CHECK bool expand_product(struct polynomial *product, const struct polynomial *factor);
MUST_CHECK bool expand_power(struct polynomial *base, uint32_t power);

#endif
