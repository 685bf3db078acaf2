/*
 * The values of a normal form at a block of rows, and by reverse-mode automatic differentiation the
 * derivatives of the whole in each of its parts.
 */
#ifndef MOP_SYMREG_NORMAL_FORM_NORMAL_FORM_TAPE_H
#define MOP_SYMREG_NORMAL_FORM_NORMAL_FORM_TAPE_H

#include <stddef.h>

#include "symreg/normal_form/normal_form.h"

enum { BLOCK_ROWS = 1024 };

/* Columns for one part. A term has only `value`, which leaves out its coefficient. */
struct part_columns {
    const double *sum, *base, *value;          /* base = function(sum), and value = base^exponent */
    const double *by_sum, *by_base, *by_value; /* the derivatives of the whole */
    const double *logarithm;                   /* of the base, if the exponent is free */
};

struct normal_form_tape {
    const struct normal_form *form;
    double *const *inputs;
    size_t first, rows;
    bool primed; /* the parts without free numbers have their values */
    uint8_t parent[NORMAL_FORM_CAPACITY], end[NORMAL_FORM_CAPACITY];
    bool inner_varies[NORMAL_FORM_CAPACITY]; /* a number strictly inside is free */
    struct part_columns columns[NORMAL_FORM_CAPACITY];
    double ones[BLOCK_ROWS];
    double store[NORMAL_FORM_CAPACITY * 7 * BLOCK_ROWS];
};

/* Release it with free(). */
struct normal_form_tape *normal_form_tape_new(void);

/* Borrows the form, whose free numbers may change afterwards. */
void normal_form_tape_load(struct normal_form_tape *tape, const struct normal_form *form,
                           double *const *inputs);

/* The form's values at `rows` rows from `first` on: a multiple of LANES, and at most BLOCK_ROWS. */
const double *normal_form_tape_forward(struct normal_form_tape *tape, size_t first, size_t rows);

/* Sets the derivatives of `seeds` times the form that lead to a free number. */
void normal_form_tape_backward(struct normal_form_tape *tape, const double *seeds);

/* After that, the derivative in the number of part k: a term, or a factor whose exponent is free. */
void normal_form_tape_slope(const struct normal_form_tape *tape, uint32_t k, double *slope);

/* Whether something that the form divides by changes sign among the rows. */
bool normal_form_tape_has_pole(const struct normal_form_tape *tape);

#endif
