/*
 * The library of semantic backpropagation, which is the dictionary of the matching pursuit. Its atoms are all
 * the short expressions in the inputs, cheapest first, with their values at the first few rows of the sample:
 * the probe rows. An expression is left out if it is undefined at one of them, or has the values of an
 * earlier one. Searches only read it.
 */
#ifndef MOP_SYMREG_HEURISTIC_LIBRARY_H
#define MOP_SYMREG_HEURISTIC_LIBRARY_H

#include "base/hash_u64.h"
#include "base/lists.h"
#include "symreg/normal_form/grammar.h"

enum { PROBE_ROWS = 256, LIBRARY_LEVELS = 64 };

/*
 * By `op`: the number 1; input `left`; left^number; left * right; +-(left + number * right); or
 * function(number * left). The operands are earlier atoms.
 */
struct atom {
    uint8_t op, level; /* a level is half a nat */
    bool free;         /* the number is one of a coarse grid, and is to be fitted */
    bool negated;      /* a sum is turned so as to be positive */
    uint32_t left, right;
    double number, dimension;
};

/* Columns of largest magnitude 1. Each block of FLOAT_LANES of them is stored row by row. */
struct library_columns {
    index_list atoms;
    VECTOR(float) values;
    struct hash_u64 seen;
};

struct library {
    const struct grammar *grammar;
    double *const *inputs; /* the probe rows come first */
    size_t rows;
    index_list used_inputs;
    bool monomials; /* it holds only products of powers of inputs */

    VECTOR(struct atom) atoms;
    size_t level_ends[LIBRARY_LEVELS];
    unsigned levels;
    struct hash_u64 seen;
    struct library_columns terms; /* the atoms' values */
    struct library_columns
        factors; /* the logarithms of the magnitudes of those that are no products or powers */
};

/*
 * Starts with the fields above the gap set, and the rest zeroed. It grows to about `size`, within its memory.
 */
void library_grow(struct library *library, size_t size);
void library_free(struct library *library);

/* Writes `rows` values, padded to a multiple of LANES. */
void library_values(const struct library *library, uint32_t atom, double *values);

/* Multiplies a term of a form by a power of an atom. */
void library_multiply(const struct library *library, uint32_t atom, struct part power,
                      struct normal_form *form, uint32_t term);

#endif
