/*
 * Redundant rows on the differences of copies. A row that reads forests is decided by their sums as they are
 * computed, so it stays, and the row on the difference is relaxed by all the rounding in those sums. One
 * comes from a row that has both copies, and one from a lower limit on one copy and an upper limit on the
 * other.
 *
 * That would let a difference of 0 pass for b > a. But rounded addition is monotone, so if the trees are
 * paired in order, b > a needs a pair whose difference is above 0. Then only the leaves above 0 get the
 * allowance for rounding, and the row asks for half of it. On a monotone model there is no such leaf, and the
 * row fails at once.
 */
#ifndef MOP_PRESOLVE_COPIES_IMPLIED_ROWS_H
#define MOP_PRESOLVE_COPIES_IMPLIED_ROWS_H

#include "presolve/copies/forest_terms.h"

struct implied_row {
    uint32_t source; /* a constraint that it follows from */
    struct forest_terms terms;
    struct interval limits;
};

typedef VECTOR(struct implied_row) implied_row_list;

/* `lone` marks the rows that are limits on a forest alone. `whole` is as in forest_terms_add_up. */
implied_row_list implied_rows_find(struct copies *copies, const bool *lone, bool whole);

/* Adds the rows and their outputs to a model, and frees them. */
void implied_rows_install(implied_row_list *rows, struct model *model);

#endif
