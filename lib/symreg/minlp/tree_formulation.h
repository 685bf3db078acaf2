/*
 * lib/symreg/minlp has symbolic regression as a mixed-integer nonlinear program, the writers of such a
 * program in the NL and PIP formats, and the reader of its solutions. It solves nothing.
 *
 * A binary y[n][o] puts operator or leaf o at position n of a perfect binary tree, c[n] is the constant
 * there, and v[i][n] is the value there at row i. The objective is the mean squared error. The numbers here
 * and in the files that add rows are those of Kim's thesis: Section 4.3 has the improved formulation, and
 * Section 4.7 that of Cozad and Sahinidis (2018).
 *                             improved               Cozad and Sahinidis
 *     variables, objective    (4.3), (4.4)           the same
 *     tree-defining           (4.5), (4.19a-b)       (4.19)
 *     value-defining          (4.6), (4.22)-(4.29)   (4.20)-(4.29)
 *     redundancy-eliminating  (4.10), (4.30d-f)      (4.30)
 *     symmetry-breaking       (4.16)                 (4.31), which is the same
 * Either may have the implication cuts (4.14) and (4.15), and the local branching rows of (4.17) and (4.18).
 */
#ifndef MOP_SYMREG_MINLP_TREE_FORMULATION_H
#define MOP_SYMREG_MINLP_TREE_FORMULATION_H

#include "fit/observations.h"
#include "symreg/minlp/minlp.h"

struct tree_formulation_options {
    bool improved; /* or else the formulation of Cozad and Sahinidis */
    bool redundancy, symmetry, implications;
    double epsilon; /* the least square of a divisor, and the least operand of a logarithm */
    const struct numbered_tree *centre; /* of a neighbourhood, or NULL */
    struct interval distance;
    unsigned fixing; /* as in strech/neighbours.h; 0 fixes nothing */
};

/*
 * Set what is above the gap. The space has finite bounds that hold 0, and neither OP_POW nor an operator
 * beyond OP_LOG.
 */
struct tree_formulation {
    const struct tree_space *space;
    const struct observations *data;
    struct tree_formulation_options options;

    struct minlp minlp;
    size_t positions, symbols; /* a symbol is an enum op, or OP_COUNT plus an input */
    uint32_t *binaries;        /* by position and symbol; NONE where there is none */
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

/* Adds to the open row the binaries of a position whose symbols are of some of the classes above. */
void tree_formulation_add_class(struct tree_formulation *formulation, double coefficient, size_t position,
                                unsigned classes);

void tree_formulation_add_value_rows(struct tree_formulation *formulation);
void tree_formulation_add_structure_rows(struct tree_formulation *formulation);

#endif
