/*
 * lib/symreg/regression has what the methods share: the problem that each is given, with its space of trees
 * and its physical units, the Pareto front that each returns, and the choice of one formula from it.
 *
 * A new method is a function of the type regression_method, and a line in METHODS in symreg.c.
 */
#ifndef MOP_SYMREG_REGRESSION_REGRESSION_H
#define MOP_SYMREG_REGRESSION_REGRESSION_H

#include "base/context.h"
#include "cli/option_groups.h"
#include "io/shard.h"
#include "symreg/regression/pareto_front.h"
#include "symreg/regression/physical_units.h"
#include "symreg/regression/tree_space.h"

struct symreg_options {
    const char *method, *eval, *fit, *validate;
    argument_list units;
    double gap, cutoff; /* the latter is a root mean square error, and infinite for none */
    const char *start, *distance, *fixing, *nodes;
    double enough;
    double time_limit;  /* infinite if none was given */
    long threads, seed; /* the searches read these three from their context */
    int format;         /* an enum report_format */
    struct shard_options sharding;
    argument_list operands; /* the tool's, for --merge */
    struct tree_space_options space;
    struct observation_options table;
};

struct regression {
    const struct symreg_options *options;
    struct tree_space space;
    struct physical_units units;
    struct observations *data;       /* a method may change its measure under --error auto */
    struct observations *validation; /* NULL if there is none; it has the same inputs */
    const struct context *context;
};

/* Offers what it finds to `front`, with losses on all of the data, and sets the front's status. */
typedef bool regression_method(const struct regression *regression, struct pareto_front *front,
                               struct error *error);

#endif
