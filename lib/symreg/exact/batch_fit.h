/*
 * Finds the best constants for a stream of trees, on all threads. They are taken in batches, each against the
 * incumbent that was known before it, so the outcome does not depend on the threads.
 */
#ifndef MOP_SYMREG_EXACT_BATCH_FIT_H
#define MOP_SYMREG_EXACT_BATCH_FIT_H

#include "base/threads.h"
#include "symreg/exact/constants_exact.h"
#include "symreg/regression/regression.h"

struct batch_fit {
    struct constants_exact_settings settings;
    bool penalise_size;              /* trees are compared by description length, and not by loss alone */
    struct fitted_formula incumbent; /* the one to beat, which the caller may set */
    size_t tried, unproved;
    bool stopped; /* by the time limit or a signal */

    VECTOR(struct formula_node) nodes; /* of the batch, end to end */
    VECTOR(struct batch_entry) entries;
    size_t batch_size;
    struct constants_exact *solvers[MOST_THREADS];
};

/* `batch` must stay in place. Each tree gets `boxes` boxes. */
void batch_fit_open(struct batch_fit *batch, const struct regression *regression, unsigned boxes);
void batch_fit_close(struct batch_fit *batch);

/* The incumbent takes account of a tree by the next flush at the latest. */
void batch_fit_add(struct batch_fit *batch, const struct formula *tree);
void batch_fit_flush(struct batch_fit *batch);

/* Offers the incumbent to a front, with its whole numbers printed as such. */
void batch_fit_report(const struct batch_fit *batch, struct pareto_front *front);

#endif
