#include "model/linear/monomials.h"

static uint32_t end_monomial(struct lattice *lattice)
{
    uint32_t monomial = (uint32_t)lattice_size(lattice);
    RESERVE(lattice->powers, 1);
    PUSH(lattice->power_ends, (uint32_t)lattice->powers.count);
    PUSH(lattice->divisors.members, monomial);
    lists_end(&lattice->divisors);
    return monomial;
}

/* `stem` times a power of a later variable. */
static uint32_t extend(struct lattice *lattice, uint32_t stem, struct power power)
{
    if (!power.exponent)
        return stem;
    uint64_t key = key_of_pair(stem, power.variable * MOST_EXPONENT + power.exponent - 1);
    uint32_t known = keys_find(&lattice->index, key);
    if (known != NONE)
        return known;

    uint32_t divisors[MOST_DIVISORS] = {0};
    size_t layer = lattice_divisors(lattice, stem).count, proper = layer * (power.exponent + 1) - 1;
    assert(proper < MOST_DIVISORS);
    for (size_t i = 0; i < proper; i++)
        divisors[i] = extend(lattice, lattice_divisors(lattice, stem).items[i % layer],
                             (struct power){power.variable, (uint32_t)(i / layer)});
    for (size_t i = 0; i < proper; i++)
        PUSH(lattice->divisors.members, divisors[i]);
    for (size_t i = 0; i < lattice_powers(lattice, stem).count; i++)
        PUSH(lattice->powers, lattice_powers(lattice, stem).items[i]);
    PUSH(lattice->powers, power);
    return keys_add(&lattice->index, key, end_monomial(lattice));
}

uint32_t lattice_add(struct lattice *lattice, struct powers powers)
{
    uint32_t monomial = lattice_size(lattice) ? 0 : end_monomial(lattice);
    EACH (power, powers)
        monomial = extend(lattice, monomial, *power);
    return monomial;
}

void lattice_free(struct lattice *lattice)
{
    free(lattice->powers.items);
    free(lattice->power_ends.items);
    lists_free(&lattice->divisors);
    keys_free(&lattice->index);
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
