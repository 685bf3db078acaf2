/*
 * From a solver's solution to the printed point, which is the work of sol2csv.
 *
 * The export of a presolved model has its fingerprint in a last column. Given the user's model and such a
 * solution, this presolves it again, and goes on only if that gives the same fingerprint.
 */
#ifndef MOP_SOLVE_PRINT_SOLUTION_H
#define MOP_SOLVE_PRINT_SOLUTION_H

#include "base/context.h"
#include "model/model.h"
#include "table/write.h"

struct print_options {
    const char *solution, *output; /* paths */
    enum table_format format;
};

/* `model` is as it was read. It is lifted, and its distances are made exact. */
MUST_CHECK bool solution_print(struct model *model, const struct print_options *options,
                               const struct context *context, struct error *error);

#endif
