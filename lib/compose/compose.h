/*
 * lib/compose has the work of mopcat: it makes one model of several, and adds constraints and an objective.
 *
 *     inputs, merge, misspelt   reading the models, and merging them by the names of their variables
 *     infix                     typed formulas, as polynomials, indicators and constraints
 *     reference_row, distance   a point to stay near, and the l0, l1 and linf distances from it
 *     trust_region              the convex hull of a table's rows
 *
 * This header has the options, and the function that applies them in order.
 */
#ifndef MOP_COMPOSE_COMPOSE_H
#define MOP_COMPOSE_COMPOSE_H

#include "base/context.h"
#include "cli/options.h"
#include "compose/distance.h"
#include "compose/inputs.h"
#include "model/data/restrict.h"

struct compose_options {
    argument_list constraints, files, definitions, maximize, minimize;
    bool sum_objectives, worst;
    int nearest; /* an enum norm */
    const char *hull;
    struct input_options inputs;
    struct reference_options reference;
    struct distance_options distance;
    struct restrictions restrictions;
};

extern const struct option COMPOSE_OPTIONS[];

struct compose_options compose_defaults(void);

/* No paths means standard input. NULL on a fault. */
struct model *compose_model(const argument_list *paths, const struct compose_options *options,
                            const struct context *context, struct error *error);

#endif
