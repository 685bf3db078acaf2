/* Polynomials over a model's variables and outputs. A zeroed one is 0. */
#ifndef MOP_MODEL_POLYNOMIAL_H
#define MOP_MODEL_POLYNOMIAL_H

#include <stdbool.h>
#include <stdint.h>

#include "base/memory.h"

enum symbol_kind { SYMBOL_VARIABLE, SYMBOL_OUTPUT };

struct symbol {
    enum symbol_kind kind;
    uint32_t index;
};

enum { HIGHEST_EXPONENT = 1000000 };

struct factor {
    struct symbol symbol;
    uint32_t power; /* at least 1 */
};

struct term {
    double coefficient;
    uint32_t first_factor, factor_count;
};

struct polynomial {
    double constant;
    VECTOR(struct term) terms; /* each with at least one factor */
    VECTOR(struct factor) factors;
};

/* A view of a term's factors, for EACH. */
struct factors {
    const struct factor *items;
    size_t count;
};

static inline struct factors term_factors(const struct polynomial *polynomial, const struct term *term)
{
    return (struct factors){polynomial->factors.items + term->first_factor, term->factor_count};
}

/* The exponent of a variable among factors that are variables. It may be in several. */
static inline uint32_t factors_exponent(struct factors factors, uint32_t variable)
{
    uint32_t exponent = 0;
    EACH (factor, factors)
        exponent += factor->symbol.index == variable ? factor->power : 0;
    return exponent;
}

static inline bool term_is_linear(const struct polynomial *polynomial, const struct term *term)
{
    return term->factor_count == 1 && polynomial->factors.items[term->first_factor].power == 1;
}

/* The variable that a term is a multiple of; NONE if it is anything else. */
static inline uint32_t term_variable(const struct polynomial *polynomial, const struct term *term)
{
    struct symbol symbol = polynomial->factors.items[term->first_factor].symbol;
    return term_is_linear(polynomial, term) && symbol.kind == SYMBOL_VARIABLE ? symbol.index : NONE;
}

/* Starts a term; polynomial_multiply then gives it its factors. */
void polynomial_add_term(struct polynomial *polynomial, double coefficient);
void polynomial_multiply(struct polynomial *polynomial, struct symbol symbol, uint32_t power);

void polynomial_add_linear(struct polynomial *polynomial, double coefficient, struct symbol symbol);

/* Appends a term of another polynomial, times `scale`. */
void polynomial_copy_term(struct polynomial *polynomial, double scale, const struct polynomial *from,
                          const struct term *term);

/* Adds `scale` times `addend`. */
void polynomial_add(struct polynomial *polynomial, double scale, const struct polynomial *addend);

bool polynomial_is_zero(const struct polynomial *polynomial);

/* Accurate however much its terms cancel. */
double polynomial_value(const struct polynomial *polynomial, const double *variables, const double *outputs);

/* Adds `scale` times its derivatives to `gradient`, by variable. It must read no output. */
void polynomial_add_gradient(const struct polynomial *polynomial, double scale, const double *variables,
                             double *gradient);

bool polynomial_is_linear(const struct polynomial *polynomial);

bool polynomial_reads_outputs(const struct polynomial *polynomial);

/* Sets read[v] for each variable in it. */
void polynomial_mark_read(const struct polynomial *polynomial, bool *read);

/* Leaves it 0. */
void polynomial_free(struct polynomial *polynomial);

#endif
