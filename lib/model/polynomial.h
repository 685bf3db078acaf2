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

/* Starts a term; polynomial_multiply then gives it its factors. */
void polynomial_add_term(struct polynomial *polynomial, double coefficient);
void polynomial_multiply(struct polynomial *polynomial, struct symbol symbol, uint32_t power);

void polynomial_add_linear(struct polynomial *polynomial, double coefficient, struct symbol symbol);

/* Adds `scale` times `addend`. */
void polynomial_add(struct polynomial *polynomial, double scale, const struct polynomial *addend);

bool polynomial_is_zero(const struct polynomial *polynomial);
double polynomial_value(const struct polynomial *polynomial, const double *variables, const double *outputs);

/* The sum of the absolute values of its terms. */
double polynomial_size(const struct polynomial *polynomial, const double *variables, const double *outputs);

/* Leaves it 0. */
void polynomial_free(struct polynomial *polynomial);

#endif
