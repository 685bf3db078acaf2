/*
 * The bound on a side that has products or links, once the ties have been bounded. Its terms are
 * overestimated within the box (nonlinear/overestimate.h). The variables in that function give costs for each
 * cell, and the losses of the ties' trees, times their weights, are added to those of the side's own.
 */
#ifndef MOP_SEARCH_BOX_BOUND_NONLINEAR_H
#define MOP_SEARCH_BOX_BOUND_NONLINEAR_H

#include "search/box/propagate_linear.h"
#include "search/nonlinear/overestimate.h"

/* The working memory of one thread. */
struct nonlinear_bounder {
    const struct linear_propagator *propagator;
    struct overestimate estimate;
    double **costs;     /* by dimension, and then by cell */
    double **cell_cost; /* the same for the dimensions that the last estimate has, and NULL for the others */
    entry_list weights; /* by sum: of the ties in the last estimate */
};

void nonlinear_bounder_init(struct nonlinear_bounder *bounder, const struct linear_propagator *propagator);
void nonlinear_bounder_free(struct nonlinear_bounder *bounder);

/*
 * Overestimates a side's terms. Returns the most that this can come to in the box, with the ties' best
 * leaves; or infinity. `bounders` are by sum.
 */
double nonlinear_most(struct nonlinear_bounder *bounder, const struct row_side *side,
                      const struct bounder *bounders);

/* After bound_combinatorial with that target: adds the ties' losses, and cuts the box. False if nothing is
 * left. */
bool bound_nonlinear(const struct nonlinear_bounder *bounder, struct bounder *own,
                     const struct bounder *bounders);

#endif
