/*
 * lib/model/linear has the linear view of a model, with auxiliary variables for products, and the bounds that
 * its rows imply.
 *
 * A model as a linear program over its faces and variables, which is what the formulations and the engines
 * work on. Outputs are expanded, and links are taken off: no link decreases, so a link around the whole
 * objective changes no optimum, and one around a whole constraint moves to its limits.
 */
#ifndef MOP_MODEL_LINEAR_PROGRAM_H
#define MOP_MODEL_LINEAR_PROGRAM_H

#include "base/sparse.h"
#include "model/model.h"

/* A linear function. Both lists are merged. */
struct form {
    double constant;
    entry_list sums; /* by output: the weight of the plain sum of its blocks */
    entry_list variables;
};

/* Its value, given the sums of the outputs' blocks. Sets `size` to the sum of the sizes of its terms. */
double form_value(const struct form *form, const double *sums, const double *point, double *size);

/* What a face of a block adds to a form. `source` is NONE for a face without values. */
double form_face_value(const struct form *form, const struct block *block, uint32_t source);

bool form_reads_block(const struct form *form, const struct block *block);

/* shift + scale * link(m), for the value m of a form. */
struct envelope {
    struct link link;
    double scale, shift;
};

double envelope_apply(struct envelope envelope, double margin);

/*
 * How far m can go, upwards if `direction` is 1 and downwards if it is -1, before the envelope passes
 * `value`. Infinite if it never does, or always has.
 */
double envelope_reach(struct envelope envelope, double value, double direction);

/* lower <= form <= upper, and the form has no constant. Rows are numbered as the constraints are. */
struct row {
    struct form form;
    double lower, upper;
    struct strictness strict;
    struct interval loosened; /* how far each closed limit was rounded outwards, to take in the constant */
    double constants; /* the size of that constant, whose rounding the limits inherit; 0 if all are whole */
    double step;      /* between the form's values, if the strict limits were rounded to them; else 0 */
};

/* What `loosened` comes to once terms with values in this range are moved into the limits too. */
struct interval row_loosened_by(const struct row *row, struct interval terms);

/* The limits, widened by the rounding of the constant. A step that rules points out must use these. */
struct interval row_outer_limits(const struct row *row);

#define INFEASIBLE_MESSAGE "the model is infeasible: no point meets its constraints"

/* Borrows the model. */
struct program {
    const struct model *model;
    struct form objective;
    struct envelope envelope; /* takes that form to the model's objective */
    bool maximize;            /* the form */
    VECTOR(struct row) rows;
};

/*
 * Fails, naming the place, on a model that is not linear in this sense. Free the program even then. The terms
 * of leaves are part of the sums, and are left to the caller.
 */
MUST_CHECK bool program_build(struct program *program, const struct model *model, struct error *error);
void program_free(struct program *program);

/* Whether the objective or a row has linear terms. */
bool program_has_terms(const struct program *program);

/* Sets read[v] for each variable in those terms. */
void program_mark_read(const struct program *program, bool *read);

#endif
