/*
 * The search for the best tree as a mixed-integer nonlinear program. A binary y[n][o] puts operator or leaf o
 * at place n of a full tree, c[n] is the constant there, and v[i][n] is the value there at row i.
 */
#ifndef MOP_SYMREG_MINLP_TREE_FORMULATION_H
#define MOP_SYMREG_MINLP_TREE_FORMULATION_H

#include "fit/observations.h"
#include "symreg/minlp/minlp.h"

struct encoding_choices {
    bool improved; /* or else the form of Cozad and Sahinidis */
    bool redundancy, symmetry, implications;
    double epsilon;            /* the least square of a divisor, and the least operand of a logarithm */
    const struct heap *centre; /* of a neighbourhood, or NULL */
    struct interval distance;
    unsigned fixing; /* as in neighbours.h; 0 fixes nothing */
};

/* Set what is above the gap. The space has finite bounds that hold 0, and no operator beyond OP_LOG, or
 * OP_POW. */
struct encoding {
    const struct space *space;
    const struct observations *data;
    struct encoding_choices choices;

    struct minlp minlp;
    size_t places, symbols; /* a symbol is an enum op, or OP_COUNT plus an input */
    uint32_t *binaries;     /* by place and symbol; NONE where there is none */
    uint32_t first_value, first_power, first_residual, first_constant;
};

void encoding_build(struct encoding *encoding);
void encoding_free(struct encoding *encoding);

/* The tree that values of the variables stand for. False if they are no tree. */
MUST_CHECK bool encoding_decode(const struct encoding *encoding, const double *values,
                                struct formula *formula);

/* The rest is shared by the files that add rows. */
enum { LEAVES = 1, UNARY = 2, BINARY = 4, SYMBOLS = 7 };

static inline uint32_t encoding_y(const struct encoding *encoding, size_t place, size_t symbol)
{
    return place < encoding->places ? encoding->binaries[place * encoding->symbols + symbol] : NONE;
}

static inline uint32_t encoding_v(const struct encoding *encoding, size_t row, size_t place)
{
    return encoding->first_value + (uint32_t)(row * (encoding->places - 1) + place - 1);
}

/* Adds to the open row the binaries of a place whose symbols are of some of the classes above. */
void encoding_add_class(struct encoding *encoding, double coefficient, size_t place, unsigned classes);

void encoding_add_value_rows(struct encoding *encoding);
void encoding_add_tree_rows(struct encoding *encoding);

#endif
