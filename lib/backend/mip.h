/*
 * The MIP back end: a branch-and-cut library, behind one function. cbc.c implements it with CBC.
 *
 * Its word is a hint. Callers solve for the point again, and take the status and the bound only where
 * mip_conditioning.h raises no doubt.
 */
#ifndef MOP_BACKEND_MIP_H
#define MOP_BACKEND_MIP_H

#include "backend/milp.h"
#include "base/context.h"

/* The library's name, for messages. */
extern const char MIP_SOLVER_NAME[];

enum mip_status { MIP_STOPPED, MIP_OPTIMAL, MIP_INFEASIBLE, MIP_UNBOUNDED };

/* Values are in the MILP's own sense, and infinite while unknown. */
struct mip_result {
    enum mip_status status;
    double value, bound;
    double *solution;  /* NULL if there is none; the caller frees it */
    const char *doubt; /* why the status and the bound are not to be relied on; NULL if they are */
};

/* Either function may be NULL. */
struct mip_callbacks {
    /* Is told of progress, and says whether to go on. */
    bool (*progress)(const void *data, double value, double bound);

    /*
     * Appends AT_MOST rows that a fractional solution breaks. The optimum must not depend on them. It may run
     * in another process, so whatever else it changes is lost.
     */
    void (*separate)(const void *data, const double *solution, struct milp *cuts);

    const void *data;
};

/*
 * Column 0 must be fixed at 1, and carries the objective's constant. Returns within half a second of the
 * context's time limit, or of an interrupt. Several threads may call it at once.
 */
MUST_CHECK bool mip_solve(const struct milp *milp, const struct mip_callbacks *callbacks,
                          const struct context *context, struct mip_result *result, struct error *error);

#endif
