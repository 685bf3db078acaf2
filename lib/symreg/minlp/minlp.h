/* A program with products and exponentials of variables, to be minimised. Starts zeroed. */
#ifndef MOP_SYMREG_MINLP_MINLP_H
#define MOP_SYMREG_MINLP_MINLP_H

#include "base/context.h"
#include "base/hash_string.h"
#include "io/output.h"
#include "symreg/regression/tree_space.h"

/* Variables must be added in this order, which is that of the NL format. */
enum minlp_kind { MINLP_IN_ROWS, MINLP_IN_OBJECTIVE, MINLP_LINEAR, MINLP_BINARY, MINLP_INTEGER, MINLP_KINDS };

struct minlp_variable {
    char *name;
    enum minlp_kind kind;
    struct interval bounds;
};

/* By `op`: coefficient times `first`, times `first` * `second`, or times exp(`first`). */
struct minlp_term {
    enum op op; /* OP_VARIABLE, OP_MUL or OP_EXP */
    double coefficient;
    uint32_t first, second;
};

/*
 * Its terms end at `end`, and start where those of the row before end. One side is infinite, or both agree.
 */
struct minlp_row {
    size_t end;
    struct interval sides;
};

struct minlp {
    VECTOR(struct minlp_variable) variables;
    VECTOR(struct minlp_term) terms;
    VECTOR(struct minlp_row) rows;
    double objective_weight; /* times the sum of the squares of the variables of kind MINLP_IN_OBJECTIVE */
};

/* Takes the name. */
uint32_t minlp_add_variable(struct minlp *minlp, char *name, enum minlp_kind kind, struct interval bounds);

/* Adds to the open row, where a variable has one linear term at most. A variable of NONE counts as 0. */
void minlp_add(struct minlp *minlp, double coefficient, uint32_t variable);

/* Closes the open row. An empty one is dropped. */
void minlp_close(struct minlp *minlp, double low, double high);

/*
 * Rows that keep a sum of terms within `sides` if a binary is 1, with the least big M that the bounds allow.
 */
void minlp_imply(struct minlp *minlp, uint32_t binary, const struct minlp_term *terms, size_t count,
                 struct interval sides);

void minlp_free(struct minlp *minlp);

void minlp_write_nl(const struct minlp *minlp, struct output *output);

/* There must be no exponentials. */
void minlp_write_pip(const struct minlp *minlp, struct output *output);

/* Reads an AMPL solution, or lines of a name and a value, into `values`, which is zeroed. */
MUST_CHECK bool minlp_read_solution(const struct minlp *minlp, const char *path, double *values,
                                    const struct context *context, struct error *error);

static inline size_t minlp_row_start(const struct minlp *minlp, size_t row)
{
    return row ? minlp->rows.items[row - 1].end : 0;
}

#endif
