#include "model/polynomial.h"

#include "base/compensated_sum.h"
#include "base/rational.h"

void polynomial_add_term(struct polynomial *polynomial, double coefficient)
{
    PUSH(polynomial->terms, (struct term){coefficient, (uint32_t)polynomial->factors.count, 0});
}

void polynomial_multiply(struct polynomial *polynomial, struct symbol symbol, uint32_t power)
{
    PUSH(polynomial->factors, (struct factor){symbol, power});
    LAST(polynomial->terms).factor_count++;
}

void polynomial_add_linear(struct polynomial *polynomial, double coefficient, struct symbol symbol)
{
    polynomial_add_term(polynomial, coefficient);
    polynomial_multiply(polynomial, symbol, 1);
}

void polynomial_copy_term(struct polynomial *polynomial, double scale, const struct polynomial *from,
                          const struct term *term)
{
    polynomial_add_term(polynomial, scale * term->coefficient);
    for (uint32_t i = 0; i < term->factor_count; i++) {
        struct factor factor = from->factors.items[term->first_factor + i];
        polynomial_multiply(polynomial, factor.symbol, factor.power);
    }
}

void polynomial_add(struct polynomial *polynomial, double scale, const struct polynomial *addend)
{
    polynomial->constant += scale * addend->constant;
    EACH (term, addend->terms)
        polynomial_copy_term(polynomial, scale, addend, term);
}

bool polynomial_is_zero(const struct polynomial *polynomial)
{
    return polynomial->constant == 0 && polynomial->terms.count == 0;
}

static double symbol_value(struct symbol symbol, const double *variables, const double *outputs)
{
    return (symbol.kind == SYMBOL_OUTPUT ? outputs : variables)[symbol.index];
}

static double term_value(const struct polynomial *polynomial, const struct term *term,
                         const double *variables, const double *outputs)
{
    double product = term->coefficient;
    for (uint32_t i = 0; i < term->factor_count; i++) {
        struct factor factor = polynomial->factors.items[term->first_factor + i];
        double base = symbol_value(factor.symbol, variables, outputs);
        product *= factor.power == 1 ? base : pow(base, factor.power);
    }
    return product;
}

static double compensated_sum(const struct polynomial *polynomial, const double *variables,
                              const double *outputs)
{
    struct compensated sum = {polynomial->constant, 0};
    EACH (term, polynomial->terms) {
        struct compensated product = {term->coefficient, 0};
        EACH (factor, term_factors(polynomial, term))
            for (uint32_t i = 0; i < factor->power; i++)
                compensated_multiply(&product, symbol_value(factor->symbol, variables, outputs));
        compensated_add(&sum, product.high);
        sum.low += product.low;
    }
    return compensated_value(sum);
}

static double rational_sum(const struct polynomial *polynomial, const double *variables,
                           const double *outputs)
{
    mpq_t sum, product, base;
    mpq_inits(sum, product, base, NULL);
    mpq_set_d(sum, polynomial->constant);
    EACH (term, polynomial->terms) {
        mpq_set_d(product, term->coefficient);
        EACH (factor, term_factors(polynomial, term)) {
            mpq_set_d(base, symbol_value(factor->symbol, variables, outputs));
            for (uint32_t i = 0; i < factor->power; i++)
                mpq_mul(product, product, base);
        }
        mpq_add(sum, sum, product);
    }
    double value = rational_to_double(sum, 0);
    mpq_clears(sum, product, base, NULL);
    return value;
}

/*
 * The more the terms cancel, the more precision they are added in, so that a dozen digits are always right.
 */
double polynomial_value(const struct polynomial *polynomial, const double *variables, const double *outputs)
{
    double sum = 0, size = fabs(polynomial->constant);
    EACH (term, polynomial->terms) {
        double value = term_value(polynomial, term, variables, outputs);
        sum += value, size += fabs(value);
    }
    sum += polynomial->constant;
    if (!(fabs(sum) < 0x1p-10 * size) || !isfinite(size))
        return sum;
    sum = compensated_sum(polynomial, variables, outputs);
    return fabs(sum) >= 0x1p-60 * size || polynomial_is_linear(polynomial)
               ? sum
               : rational_sum(polynomial, variables, outputs);
}

void polynomial_add_gradient(const struct polynomial *polynomial, double scale, const double *variables,
                             double *gradient)
{
    EACH (term, polynomial->terms) {
        struct factors factors = term_factors(polynomial, term);
        EACH (varied, factors) {
            double product = scale * term->coefficient * varied->power;
            EACH (factor, factors) {
                uint32_t power = factor->power - (factor == varied);
                double base = variables[factor->symbol.index];
                product *= power == 0 ? 1 : power == 1 ? base : pow(base, power);
            }
            gradient[varied->symbol.index] += product;
        }
    }
}

bool polynomial_is_linear(const struct polynomial *polynomial)
{
    EACH (term, polynomial->terms)
        if (!term_is_linear(polynomial, term))
            return false;
    return true;
}

bool polynomial_reads_outputs(const struct polynomial *polynomial)
{
    EACH (factor, polynomial->factors)
        if (factor->symbol.kind == SYMBOL_OUTPUT)
            return true;
    return false;
}

void polynomial_mark_read(const struct polynomial *polynomial, bool *read)
{
    EACH (factor, polynomial->factors)
        if (factor->symbol.kind == SYMBOL_VARIABLE)
            read[factor->symbol.index] = true;
}

void polynomial_free(struct polynomial *polynomial)
{
    free(polynomial->terms.items);
    free(polynomial->factors.items);
    *polynomial = (struct polynomial){0};
}
