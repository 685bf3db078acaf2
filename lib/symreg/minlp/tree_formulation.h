/*
 * The search for the best tree as a mixed-integer nonlinear program. A binary y[n][o] puts operator or leaf o
 * at place n of a full tree, c[n] is the constant there, and v[i][n] is the value there at row i.
 */
#ifndef MOP_SYMREG_MINLP_TREE_FORMULATION_H
#define MOP_SYMREG_MINLP_TREE_FORMULATION_H

#include "fit/observations.h"
#include "symreg/minlp/minlp.h"

struct tree_formulation_options {
    bool improved; /* or else the form of Cozad and Sahinidis */
    bool redundancy, symmetry, implications;
    double epsilon; /* the least square of a divisor, and the least operand of a logarithm */
    const struct numbered_tree *centre; /* of a neighbourhood, or NULL */
    struct interval distance;
    unsigned fixing; /* as in neighbours.h; 0 fixes nothing */
};

/* Set what is above the gap. The space has finite bounds that hold 0, and no operator beyond OP_LOG, or
 * OP_POW. */
struct tree_formulation {
    const struct tree_space *space;
    const struct observations *data;
    struct tree_formulation_options options;

    struct minlp minlp;
    size_t positions, symbols; /* a symbol is an enum op, or OP_COUNT plus an input */
    uint32_t *binaries;        /* by place and symbol; NONE where there is none */
    uint32_t first_value, first_power, first_residual, first_constant;
};

void tree_formulation_build(struct tree_formulation *formulation);
void tree_formulation_free(struct tree_formulation *formulation);

/* The tree that values of the variables stand for. False if they are no tree. */
MUST_CHECK bool tree_formulation_decode(const struct tree_formulation *formulation, const double *values,
                                        struct formula *formula);

/* The rest is shared by the files that add rows. */
enum { LEAVES = 1, UNARY = 2, BINARY = 4, SYMBOLS = 7 };

static inline uint32_t variable_y(const struct tree_formulation *formulation, size_t position, size_t symbol)
{
    return position < formulation->positions ? formulation->binaries[position * formulation->symbols + symbol]
                                             : NONE;
}

static inline uint32_t variable_v(const struct tree_formulation *formulation, size_t row, size_t position)
{
    return formulation->first_value + (uint32_t)(row * (formulation->positions - 1) + position - 1);
}

/* Adds to the open row the binaries of a place whose symbols are of some of the classes above. */
void tree_formulation_add_class(struct tree_formulation *formulation, double coefficient, size_t position,
                                unsigned classes);

void tree_formulation_add_value_rows(struct tree_formulation *formulation);
void tree_formulation_add_structure_rows(struct tree_formulation *formulation);

#endif
