/*
 * lib/milp/formulation turns a model's program into a MILP. Each formulation is a file, and a line in
 * FORMULATIONS in formulate.c. Its headers cite Chapter 2 of Kim's thesis by number.
 */
#ifndef MOP_MILP_FORMULATION_FORMULATE_H
#define MOP_MILP_FORMULATION_FORMULATE_H

#include "cli/options.h"
#include "milp/formulation/variable_columns.h"

enum formulation {
    FORMULATION_AUTO,
    FORMULATION_HULL,
    FORMULATION_FLOW,
    FORMULATION_SPLIT,
    FORMULATION_MC,
    FORMULATION_DCC,
    FORMULATION_DLOG
};

/* By formulation, ending with NULL. */
extern const char *const FORMULATION_NAMES[];

/* Whether it gives numbers coordinates in place of binaries. */
bool formulation_is_boxed(int formulation);

struct formulate_options {
    int formulation;

    /*
     * How far above a threshold a value must be to exceed it; NaN to choose a margin for each variable. With
     * 0, cells and strict rows are closed.
     */
    double epsilon;

    /* For an outside solver: columns, rows and the objective are scaled, and strict rows get a margin. */
    bool rescale;

    /* Optional: every decomposition gets the fewest rows that are exact, and this is to give the rest. */
    struct separator *separator;

    /* Once the context has expired, formulate fails with FAULT_NO_POINT. */
    bool stoppable;
};

struct formulate_options formulate_defaults(void);

/* Fills an empty MILP and its layout, both of which the caller frees even after a failure. */
MUST_CHECK bool formulate(struct milp *milp, struct layout *layout, const struct program *program,
                          const struct grid *grid, const struct formulate_options *options,
                          const struct context *context, struct error *error);

#endif
