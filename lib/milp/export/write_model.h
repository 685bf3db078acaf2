/*
 * The MPS and LP files. Readers of both formats disagree in many corners, so these keep out of all of them:
 * names are short and generated, every column has both bounds, every row has one limit and some terms,
 * tokens are spaced, lines are short, and the objective's constant is on a fixed column.
 */
#ifndef MOP_MILP_EXPORT_WRITE_MODEL_H
#define MOP_MILP_EXPORT_WRITE_MODEL_H

#include "backend/milp.h"
#include "io/output.h"

/* Free MPS. It has no portable way to say "maximise", so a maximum is negated. */
void milp_write_mps(const struct milp *milp, struct output *output);

/* CPLEX LP. The MILP must have a row. */
void milp_write_lp(const struct milp *milp, struct output *output);

/* These write a space, and then the name. */
void write_column_name(const struct milp *milp, size_t column, struct output *output);
void write_row_name(size_t row, struct output *output);

/* Writes the MILP's notes, each on a line that starts with `marker`. */
void write_notes(const struct milp *milp, char marker, struct output *output);

#endif
