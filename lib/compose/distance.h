/*
 * Distances from a row r, as outputs of a model. A number's change is c = w |x - r| / s, for its weight w
 * and scale s, and a category's is w if it differs.
 *
 *     _l0     the sum of w over the features that differ: a tree for each, which cuts r out as a cell
 *     _l1     the sum of c: a hidden variable d >= x - r, d >= r - x for each number
 *     _linf   the largest c: one hidden variable that is at least each
 *
 * The last two are epigraph formulations: they are only bounded below by the distance, which is enough to
 * minimise or cap them. For any other use, presolve/exact_distances.h makes them exact.
 */
#ifndef MOP_COMPOSE_DISTANCE_H
#define MOP_COMPOSE_DISTANCE_H

#include "base/context.h"
#include "cli/options.h"
#include "compose/reference_row.h"
#include "model/distance_names.h"

struct distance_options {
    argument_list weights;
    const char *scales; /* a table; a number's scale is its range there */
};

extern const struct option DISTANCE_OPTIONS[];

/* Borrows the reference row. Starts zeroed. */
struct metric {
    const struct reference_row *reference;
    double *weights, *scales; /* by variable */
};

/* Free the metric even if this fails. */
MUST_CHECK bool metric_read(struct metric *metric, const struct model *model,
                            const struct reference_row *reference, const struct distance_options *options,
                            const struct dialect *dialect, const struct context *context,
                            struct error *error);
void metric_free(struct metric *metric);

/* Adds the norm's output. Its name must be free. */
void distance_add(struct model *model, const struct metric *metric, enum norm norm);

#endif
