/*
 * The long-step ratio test of the dual simplex method, over columns that are never listed.
 *
 * The duals move along a ray. On it the Lagrangian is convex and piecewise linear, with a break wherever
 * another column of a group overtakes its key, or one of the master's own would rather be at its other bound.
 * While the Lagrangian still falls after a break, that column takes the key's place and the duals go on. So
 * one step can change thousands of groups.
 *
 * A group's first break is found by Dinkelbach's method: price the group at the furthest step that is still
 * possible, go back to where the best column crosses the key, and repeat. For most groups that is one pass.
 */
#ifndef MOP_SEARCH_PRICE_RATIO_TEST_H
#define MOP_SEARCH_PRICE_RATIO_TEST_H

#include "search/price/master_lp.h"

/* Where a column overtakes the key, or one of the master's own changes its sign. */
struct breakpoint {
    struct basic_column column;
    double step;
    double rate; /* by how much the slope rises there; infinite if it cannot be passed */
};

/* The working memory of one thread. */
struct ratio_test {
    struct master_lp *lp;
    double *direction; /* by row; the caller sets it */
    double *rates;     /* by term: of its weight, along the direction */
    double *corners;   /* by feature: of each group's next break */
    double *trial;     /* one group's weights, and then a corner */
    VECTOR(struct breakpoint) breaks;
    binary_heap order;
};

void ratio_test_init(struct ratio_test *test, struct master_lp *lp);
void ratio_test_free(struct ratio_test *test);

/*
 * Moves the duals along the direction, on which the Lagrangian starts to fall at the rate `descent`. Returns
 * the column that must enter, whose corner is among `corners`; or false if the Lagrangian reaches `target`
 * first. `leaving` is the group of the column that leaves, or NONE.
 */
bool ratio_test_run(struct ratio_test *test, uint32_t leaving, double descent, double target,
                    struct basic_column *entering);

#endif
