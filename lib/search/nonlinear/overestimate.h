/*
 * A linear overestimator of some terms within given bounds, by backward substitution. Each auxiliary variable
 * in turn is replaced by a linear function of those that it depends on, from above or from below as its
 * coefficient's sign asks:
 *
 *   a product      the mean of McCormick's planes through its best corner; or their like for more factors
 *   a link         a line through its best end
 *   a difference   a line in the difference of the margins
 *   an alias       the rest of its tie, whose trees so get a weight
 *
 * What is left is a weighted sum of the ties' trees and of the model's own variables. So the losses of
 * several forests, and of a tested factor such as a price, add up as they do in a linear objective.
 */
#ifndef MOP_SEARCH_NONLINEAR_OVERESTIMATE_H
#define MOP_SEARCH_NONLINEAR_OVERESTIMATE_H

#include "search/nonlinear/nonlinear.h"

/* The working memory of one thread, and its last result. */
struct overestimate {
    const struct nonlinear *nonlinear;
    const struct interval *bounds;
    double constant;
    double size;          /* of all that went into it, for the rounding */
    double *slopes;       /* by variable; all 0 between calls */
    entry_list variables; /* of the model's own; merged */
    entry_list ties;      /* by row: the weight of the trees in its form */
};

void overestimate_init(struct overestimate *estimate, const struct nonlinear *nonlinear,
                       const struct interval *bounds);
void overestimate_free(struct overestimate *estimate);

/* The constant may come out infinite, or NaN. */
void overestimate_terms(struct overestimate *estimate, const entry_list *terms);

#endif
