/* Monomials in a model's variables, each stored once, together with all that divide it. */
#ifndef MOP_MODEL_LINEAR_MONOMIALS_H
#define MOP_MODEL_LINEAR_MONOMIALS_H

#include <stdbool.h>

#include "base/hash_u64.h"
#include "base/lists.h"

/* The limits of a monomial. The second allows six distinct factors. */
enum { MOST_EXPONENT = 8, MOST_DIVISORS = 64 };

struct power {
    uint32_t variable, exponent;
};

typedef VECTOR(struct power) power_list;

/* A view of a monomial, by increasing variable. */
struct powers {
    const struct power *items;
    size_t count;
};

/* Starts zeroed. Monomial 0 is the constant 1. Views last until the next is added. */
struct monomials {
    power_list powers;
    index_list power_ends;
    struct lists divisors;
    struct hash_u64 index;
};

/* The number of a monomial within the limits, which is added if it is new. */
uint32_t monomials_add(struct monomials *monomials, struct powers powers);
void monomials_free(struct monomials *monomials);

static inline size_t monomials_size(const struct monomials *monomials)
{
    return monomials->power_ends.count;
}

static inline struct powers monomials_powers(const struct monomials *monomials, uint32_t monomial)
{
    uint32_t start = monomial ? monomials->power_ends.items[monomial - 1] : 0;
    return (struct powers){monomials->powers.items + start, monomials->power_ends.items[monomial] - start};
}

/* A tensor with an axis for each factor, the first running fastest: from 1 up to the monomial itself. */
static inline struct indices monomials_divisors(const struct monomials *monomials, uint32_t monomial)
{
    return lists_at(&monomials->divisors, monomial);
}

/* Whether its degree is 2 or more. */
static inline bool monomials_is_product(const struct monomials *monomials, uint32_t monomial)
{
    return monomials_divisors(monomials, monomial).count > 2;
}

/* The exponent of a variable, which may be 0. */
uint32_t powers_exponent(struct powers powers, uint32_t variable);
double powers_value(struct powers powers, const double *point);

static inline double whole_power(double base, uint32_t exponent)
{
    double result = 1;
    while (exponent--)
        result *= base;
    return result;
}

static inline double binomial(uint32_t n, uint32_t k)
{
    double result = k <= n;
    for (uint32_t i = 0; i < k && k <= n; i++)
        result = result * (n - i) / (i + 1);
    return result;
}

/* The derivative of `coefficient` times a monomial, along one of its own powers. */
static inline double powers_slope(struct powers powers, const struct power *along, double coefficient,
                                  const double *point)
{
    double slope = coefficient * along->exponent;
    EACH (power, powers)
        slope *= whole_power(point[power->variable], power->exponent - (power == along));
    return slope;
}

#endif
