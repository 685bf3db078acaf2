/*
 * The work of sr2minlp: writes the MINLP of minlp/tree_formulation.h for a table, or turns a solution of it
 * into a formula.
 */
#ifndef MOP_SYMREG_SR2MINLP_H
#define MOP_SYMREG_SR2MINLP_H

#include "cli/options.h"
#include "fit/observations.h"
#include "symreg/regression/tree_space.h"

struct sr2minlp_options {
    int variant, format;
    bool implications;
    double epsilon;
    const char *near, *distance, *solution;
    long fixing;
    struct tree_space_options space;
    struct observation_options table;
};

extern const struct option SR2MINLP_OPTIONS[];

struct sr2minlp_options sr2minlp_defaults(void);
MUST_CHECK bool sr2minlp_run(const struct sr2minlp_options *options, const char *from, const char *to,
                             const struct context *context, struct error *error);

#endif
