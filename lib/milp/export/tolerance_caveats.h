/* Why a solver's word on an exported file may not be true of the model. */
#ifndef MOP_MILP_EXPORT_TOLERANCE_CAVEATS_H
#define MOP_MILP_EXPORT_TOLERANCE_CAVEATS_H

#include "milp/formulation/variable_columns.h"

/* What in a file is finer than a solver's tolerances, or NULL. It names the first. The caller frees it. */
char *caveats_describe(const struct layout *layout, const struct milp *milp, const struct program *program);

struct caveats {
    char *scale;  /* as above */
    bool margins; /* the file leaves out points, next to a threshold or a strict limit, that rows may need */
};

/* Of the file that mop2lp writes by default. The caller frees `scale`. */
struct caveats caveats_find(const struct program *program, const struct context *context);

#endif
