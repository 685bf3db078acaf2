#include "model/polynomial.h"

#include <math.h>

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

void polynomial_add(struct polynomial *polynomial, double scale, const struct polynomial *addend)
{
    polynomial->constant += scale * addend->constant;
    EACH (term, addend->terms) {
        polynomial_add_term(polynomial, scale * term->coefficient);
        for (uint32_t i = 0; i < term->factor_count; i++) {
            struct factor factor = addend->factors.items[term->first_factor + i];
            polynomial_multiply(polynomial, factor.symbol, factor.power);
        }
    }
}

bool polynomial_is_zero(const struct polynomial *polynomial)
{
    return polynomial->constant == 0 && polynomial->terms.count == 0;
}

static double term_value(const struct polynomial *polynomial, const struct term *term,
                         const double *variables, const double *outputs)
{
    double product = term->coefficient;
    for (uint32_t i = 0; i < term->factor_count; i++) {
        struct factor factor = polynomial->factors.items[term->first_factor + i];
        double base = (factor.symbol.kind == SYMBOL_OUTPUT ? outputs : variables)[factor.symbol.index];
        product *= factor.power == 1 ? base : pow(base, factor.power);
    }
    return product;
}

double polynomial_value(const struct polynomial *polynomial, const double *variables, const double *outputs)
{
    double sum = 0;
    EACH (term, polynomial->terms)
        sum += term_value(polynomial, term, variables, outputs);
    return sum + polynomial->constant;
}

double polynomial_size(const struct polynomial *polynomial, const double *variables, const double *outputs)
{
    double size = fabs(polynomial->constant);
    EACH (term, polynomial->terms)
        size += fabs(term_value(polynomial, term, variables, outputs));
    return size;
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
