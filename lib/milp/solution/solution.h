/*
 * lib/milp/solution reads what a solver wrote about a file of mop2lp's, and takes it back to a point of the
 * model. Each format is told by its content.
 */
#ifndef MOP_MILP_SOLUTION_SOLUTION_H
#define MOP_MILP_SOLUTION_SOLUTION_H

#include "backend/milp.h"
#include "io/input.h"
#include "model/linear/program.h"

struct column_value {
    struct column_name name; /* zeroed, if the file gives the columns only by their order */
    double value;
};

/* Starts zeroed. */
struct solution {
    const char *file;                   /* for messages */
    VECTOR(struct column_value) values; /* a column that is not listed is 0 */
    double objective;                   /* NaN if the file does not say */
    double resolution; /* of the objective, if it is printed with a fixed number of decimals */
    bool infeasible;   /* the solver says so, or that it may be */
};

/*
 * Reads the file at `path`, or standard input. Fails with FAULT_NO_POINT if the solver reports that the
 * problem is infeasible or unbounded, or that it found no point. Free the solution even then.
 */
MUST_CHECK bool solution_read(struct solution *solution, const char *path, const struct context *context,
                              struct error *error);
void solution_free(struct solution *solution);

#endif
