/*
 * The Lagrangian bound, which is where the master LP's duals become a proof. For any duals y, no point scores
 * more than
 *
 *     the sum over the groups of the most that (c[g] - y A[g]) z comes to on a live entry, plus the same for
 * each of the master's own columns within its bounds.
 *
 * Every term gets the benefit of its rounding. An entry whose value falls short of its group's best by more
 * than the gap cannot be in a better point, here or in any node below: reduced-cost fixing.
 */
#ifndef MOP_SEARCH_PRICE_DUAL_BOUND_H
#define MOP_SEARCH_PRICE_DUAL_BOUND_H

#include "search/price/master_lp.h"

/* The working memory of one thread. */
struct dual_bound {
    const struct master_lp *lp; /* for its terms and its domain */
    double *duals;              /* by row */
    double *weights,
        *errors; /* by term: at those duals, and what rounding may have taken off for each unit */

    /* Of the last bound. */
    number_list values; /* of the live entries of the tables, group by group */
    double *best;       /* by group */
    double constant, bound;
};

void dual_bound_init(struct dual_bound *bound, const struct master_lp *lp);
void dual_bound_free(struct dual_bound *bound);

/*
 * Sets the weights. `share` multiplies the costs: with 0 the duals are a Farkas ray, and a bound below 0
 * proves that there is no point.
 */
void dual_bound_set_duals(struct dual_bound *bound, const double *duals, double share);

/* The live entries of a wide group must include its best at these weights. The result may be infinite. */
double dual_bound_find(struct dual_bound *bound);

/*
 * After that: drops the pieces that cannot beat the cutoff from the tables' live lists, which lie end to end
 * in `numbers`, and narrows the bounds to what is left. Returns whether anything went.
 */
bool dual_bound_fix(const struct dual_bound *bound, double cutoff, struct domain *domain, uint32_t *numbers);

#endif
