/* lib/milp/export writes a model as an MPS or LP file for any MILP solver, which is the work of mop2lp. */
#ifndef MOP_MILP_EXPORT_EXPORT_H
#define MOP_MILP_EXPORT_EXPORT_H

#include "cli/options.h"
#include "milp/formulation/formulate.h"

enum export_format { EXPORT_BY_NAME = -1, EXPORT_MPS, EXPORT_LP };

struct export_options {
    int format;
    bool relax, allow_missing, separate;
    double time_limit; /* of the cut loop, on the context's clock */
    struct formulate_options formulate;
};

extern const struct option EXPORT_OPTIONS[];

struct export_options export_defaults(void);

MUST_CHECK bool export_model(const struct model *model, const char *path,
                             const struct export_options *options, const struct context *context,
                             struct error *error);

#endif
