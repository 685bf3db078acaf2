/*
 * Separation of the hull's rows by maximum flow (Proposition 6), so that a program can start small and gain
 * only the rows that a point breaks.
 */
#ifndef MOP_MILP_FORMULATION_HULL_SEPARATION_H
#define MOP_MILP_FORMULATION_HULL_SEPARATION_H

#include "milp/formulation/block_formulation.h"

/* Starts zeroed. Borrows the layout of its pieces. */
struct separator {
    const struct layout *layout;
    VECTOR(struct network) networks; /* one for each piece and variable */
};

/* Remembers a piece in piece->separator. */
void separator_add(struct piece *piece);

/*
 * Appends rows that the solution breaks, all of them AT_MOST, to `cuts`, which needs no columns. If it finds
 * none, the solution lies in the hull of every piece, to within 1e-6.
 */
void separator_cut(const struct separator *separator, const double *solution, struct milp *cuts);

void separator_free(struct separator *separator);

#endif
