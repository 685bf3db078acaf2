/*
 * lib/presolve/copies finds the sums of copies that can stand in an objective or follow from its rows.
 *
 * This header has a polynomial as a weighted sum of the margins of forests, and a rest; and the same with the
 * copies among those forests added up into new outputs.
 */
#ifndef MOP_PRESOLVE_COPIES_FOREST_TERMS_H
#define MOP_PRESOLVE_COPIES_FOREST_TERMS_H

#include "model/copies/copies.h"

/* Starts zeroed. */
struct forest_terms {
    entry_list forests; /* by output; merged */
    struct polynomial rest;
    double size;      /* of the constants and the leaves that have been moved, at their greatest */
    size_t additions; /* how many of them there are */
    VECTOR(struct forest_sum) sums;
    number_list scales; /* by sum: its coefficient */
};

/* Looks through the outputs that only name a sum. Forests with links stay in the rest. */
void forest_terms_expand(struct forest_terms *terms, const struct copies *copies,
                         const struct polynomial *polynomial);

/*
 * Moves each group of copies from `forests` to `sums`, and their terms to the rest. With `whole`, only those
 * that need no sum in parts. False if there is none.
 */
bool forest_terms_add_up(struct forest_terms *terms, struct copies *copies, bool whole);

/* Gives the model an output for each sum. The caller frees the polynomial, which is all the terms. */
struct polynomial forest_terms_install(struct forest_terms *terms, struct model *model);

void forest_terms_free(struct forest_terms *terms);

#endif
