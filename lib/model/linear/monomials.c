#include "model/linear/monomials.h"

static uint32_t end_monomial(struct monomials *monomials)
{
    uint32_t monomial = (uint32_t)monomials_size(monomials);
    RESERVE(monomials->powers, 1);
    PUSH(monomials->power_ends, (uint32_t)monomials->powers.count);
    PUSH(monomials->divisors.members, monomial);
    lists_end(&monomials->divisors);
    return monomial;
}

/* `stem` times a power of a later variable. */
static uint32_t extend(struct monomials *monomials, uint32_t stem, struct power power)
{
    if (!power.exponent)
        return stem;
    uint64_t key = key_of_pair(stem, power.variable * MOST_EXPONENT + power.exponent - 1);
    uint32_t known = hash_u64_find(&monomials->index, key);
    if (known != NONE)
        return known;

    uint32_t divisors[MOST_DIVISORS] = {0};
    size_t layer = monomials_divisors(monomials, stem).count, proper = layer * (power.exponent + 1) - 1;
    assert(proper < MOST_DIVISORS);
    for (size_t i = 0; i < proper; i++)
        divisors[i] = extend(monomials, monomials_divisors(monomials, stem).items[i % layer],
                             (struct power){power.variable, (uint32_t)(i / layer)});
    for (size_t i = 0; i < proper; i++)
        PUSH(monomials->divisors.members, divisors[i]);
    for (size_t i = 0; i < monomials_powers(monomials, stem).count; i++)
        PUSH(monomials->powers, monomials_powers(monomials, stem).items[i]);
    PUSH(monomials->powers, power);
    return hash_u64_add(&monomials->index, key, end_monomial(monomials));
}

uint32_t monomials_add(struct monomials *monomials, struct powers powers)
{
    uint32_t monomial = monomials_size(monomials) ? 0 : end_monomial(monomials);
    EACH (power, powers)
        monomial = extend(monomials, monomial, *power);
    return monomial;
}

void monomials_free(struct monomials *monomials)
{
    free(monomials->powers.items);
    free(monomials->power_ends.items);
    lists_free(&monomials->divisors);
    hash_u64_free(&monomials->index);
}

uint32_t powers_exponent(struct powers powers, uint32_t variable)
{
    EACH (power, powers)
        if (power->variable == variable)
            return power->exponent;
    return 0;
}

double powers_value(struct powers powers, const double *point)
{
    double product = 1;
    EACH (power, powers)
        product *= whole_power(point[power->variable], power->exponent);
    return product;
}
