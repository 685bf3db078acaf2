/* The linear terms of the goals, at work on a box: by propagation, and by LPs. */
#ifndef MOP_SEARCH_BOX_PROPAGATE_LINEAR_H
#define MOP_SEARCH_BOX_PROPAGATE_LINEAR_H

#include "search/box/bound_combinatorial.h"
#include "search/box/sides.h"

/* The working memory of one thread. */
struct rows {
    const struct goals *goals;
    struct box *box;
    struct interval *bounds; /* by variable: within the box, after rows_narrow */
    struct settler settler;

    double *witness; /* the last solution of an LP. While it is in the box, there is no need for another. */
    bool witnessed;
    double patience; /* LPs are solved only as long as they close boxes */
};

void rows_init(struct rows *rows, const struct goals *goals, struct box *box);
void rows_free(struct rows *rows);

/* Cuts from the box what the goals' linear terms rule out. False if nothing is left. */
bool rows_narrow(struct rows *rows, const struct live *lives, double cutoff);

/* The most that a goal's linear terms can add in the box. It may be infinite. */
double rows_most(const struct rows *rows, const struct goal *goal);

/* False if an LP shows that the box has no point that beats the cutoff. Adds to `*work`. */
bool rows_allow(struct rows *rows, const struct live *lives, double cutoff, size_t *work);

/* For a box on which every tree is constant, and which holds `point`: see settle(). */
struct settlement rows_settle(struct rows *rows, struct settle_request request, double *point);

#endif
