#include "model/polynomial_expand.h"

#include <string.h>

enum { MOST_TERMS = 1 << 20 };

struct monomial {
    struct factor *factors;
    uint32_t count, place;
    double coefficient;
};

static int compare_symbols(const void *a, const void *b)
{
    struct symbol x = ((const struct factor *)a)->symbol, y = ((const struct factor *)b)->symbol;
    return x.kind != y.kind ? COMPARE(x.kind, y.kind) : COMPARE(x.index, y.index);
}

static int compare_factors(const struct monomial *a, const struct monomial *b)
{
    return a->count != b->count ? COMPARE(a->count, b->count)
                                : memcmp(a->factors, b->factors, a->count * sizeof *a->factors);
}

static int compare_places(const void *a, const void *b)
{
    return COMPARE(((const struct monomial *)a)->place, ((const struct monomial *)b)->place);
}

static int compare_monomials(const void *a, const void *b)
{
    int order = compare_factors(a, b);
    return order ? order : compare_places(a, b);
}

/* Sorts the factors of a term in place, and joins the powers of each symbol. */
static struct monomial monomial_of(struct polynomial *polynomial, uint32_t place)
{
    struct term term = polynomial->terms.items[place];
    struct factor *factors = polynomial->factors.items + term.first_factor;
    qsort(factors, term.factor_count, sizeof *factors, compare_symbols);
    uint32_t count = 0;
    for (uint32_t i = 0; i < term.factor_count; i++) {
        if (count && compare_symbols(&factors[count - 1], &factors[i]) == 0)
            factors[count - 1].power += factors[i].power;
        else
            factors[count++] = factors[i];
    }
    return (struct monomial){factors, count, place, term.coefficient};
}

static void multiply_by(struct polynomial *polynomial, const struct factor *factors, uint32_t count)
{
    for (uint32_t i = 0; i < count; i++)
        polynomial_multiply(polynomial, factors[i].symbol, factors[i].power);
}

static void collect(struct polynomial *polynomial, bool keep_zeros)
{
    VECTOR(struct monomial) all = {0};
    for (uint32_t place = 0; place < polynomial->terms.count; place++)
        PUSH(all, monomial_of(polynomial, place));
    SORT(all, compare_monomials);
    size_t kept = 0;
    EACH (monomial, all) {
        if (kept && compare_factors(&all.items[kept - 1], monomial) == 0)
            all.items[kept - 1].coefficient += monomial->coefficient;
        else
            all.items[kept++] = *monomial;
    }
    all.count = kept;
    SORT(all, compare_places);

    struct polynomial collected = {polynomial->constant};
    EACH (monomial, all) {
        if (monomial->coefficient != 0 || keep_zeros) {
            polynomial_add_term(&collected, monomial->coefficient);
            multiply_by(&collected, monomial->factors, monomial->count);
        }
    }
    free(all.items);
    polynomial_free(polynomial);
    *polynomial = collected;
}

void expand_collect(struct polynomial *polynomial)
{
    collect(polynomial, false);
}

void expand_collect_all(struct polynomial *polynomial)
{
    collect(polynomial, true);
}

static uint32_t highest_power(const struct polynomial *polynomial)
{
    uint32_t highest = 0;
    EACH (factor, polynomial->factors)
        highest = MAX(highest, factor->power);
    return highest;
}

bool expand_product(struct polynomial *product, const struct polynomial *factor)
{
    if (product->terms.count * factor->terms.count > MOST_TERMS ||
        highest_power(product) + highest_power(factor) > HIGHEST_EXPONENT)
        return false;
    struct polynomial result = {0};
    polynomial_add(&result, factor->constant, product);
    polynomial_add(&result, product->constant, factor);
    result.constant = product->constant * factor->constant;
    EACH (left, product->terms) {
        EACH (right, factor->terms) {
            polynomial_add_term(&result, left->coefficient * right->coefficient);
            multiply_by(&result, product->factors.items + left->first_factor, left->factor_count);
            multiply_by(&result, factor->factors.items + right->first_factor, right->factor_count);
        }
    }
    expand_collect(&result);
    polynomial_free(product);
    *product = result;
    return true;
}

bool expand_power(struct polynomial *base, uint32_t power)
{
    struct polynomial result = {1};
    bool ok = true;
    for (uint32_t bit = UINT32_C(1) << 31; ok && bit; bit >>= 1)
        ok = expand_product(&result, &result) && (!(power & bit) || expand_product(&result, base));
    polynomial_free(ok ? base : &result);
    if (ok)
        *base = result;
    return ok;
}
