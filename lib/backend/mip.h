/*
 * Solves a MILP with CBC. It runs in a child process: CBC does not look at the clock during an LP solve,
 * prints to standard output, and aborts on some faults.
 */
#ifndef MOP_BACKEND_MIP_H
#define MOP_BACKEND_MIP_H

#include "milp/formulation/hull_separation.h"

enum mip_status { MIP_STOPPED, MIP_OPTIMAL, MIP_INFEASIBLE, MIP_UNBOUNDED };

/* Values are in the MILP's own sense, and infinite while unknown. */
struct mip_result {
    enum mip_status status;
    double value, bound;
    double *solution;  /* NULL if there is none; the caller frees it */
    const char *doubt; /* why the status and the bound are not to be relied on; NULL if they are */
};

struct mip_job {
    double time_limit; /* on deadline_clock */

    /* Optional: is told of progress, and says whether to go on. */
    bool (*watch)(const void *context, double value, double bound);
    const void *context;

    const struct separator *separator; /* optional: gives cuts, on which the optimum must not depend */
};

/* No other thread may be running. Returns within half a second of the time limit, or of an interrupt. */
MUST_CHECK bool mip_solve(const struct milp *milp, const struct mip_job *job, struct mip_result *result,
                          struct error *error);

#endif
