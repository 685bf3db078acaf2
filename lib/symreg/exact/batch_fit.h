/*
 * Settles a stream of trees on all threads. They are taken in batches, each against the best that was known
 * before it, so the outcome does not depend on the threads.
 */
#ifndef MOP_SYMREG_EXACT_BATCH_FIT_H
#define MOP_SYMREG_EXACT_BATCH_FIT_H

#include "base/threads.h"
#include "symreg/regression/regression.h"
#include "symreg/exact/constants_exact.h"

struct trials {
    struct proof_terms terms;
    long threads;
    bool thrifty;        /* trees are compared by description length, and not by loss alone */
    struct finding best; /* the one to beat, which the caller may set */
    size_t tried, unproved;
    bool stopped; /* by the time limit or a signal */

    VECTOR(struct formula_node) nodes; /* of the batch, end to end */
    VECTOR(struct trial) batch;
    size_t batch_size;
    struct prover *provers[MOST_THREADS];
};

/* `trials` must stay in place. Each tree gets `boxes` boxes. */
void trials_open(struct trials *trials, const struct regression *regression, unsigned boxes);
void trials_close(struct trials *trials);

/* `best` takes account of a tree by the next flush at the latest. */
void trials_add(struct trials *trials, const struct formula *tree);
void trials_flush(struct trials *trials);

/* Offers the best tree to a front, with its whole numbers printed as such. */
void trials_report(const struct trials *trials, struct front *front);

#endif
