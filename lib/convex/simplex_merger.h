/*
 * Merging two simplices into one, which is the decomposition of Theorem 6 with a pair for the set I. Two
 * vertices of their product are alike when every face that reaches beyond the pair treats them alike. The
 * classes are the labels of a derived variable, on which those faces are restated. A partition of the product
 * sets it, and takes over the faces that reach no further. That block shares only the new simplex with the
 * rest, so nothing is lost in taking their hulls apart (Lemma 6).
 */
#ifndef MOP_CONVEX_SIMPLEX_MERGER_H
#define MOP_CONVEX_SIMPLEX_MERGER_H

#include "convex/multilinear_set.h"

/* The faces that restrict a simplex, and for each a row that says which vertices it takes. */
struct star {
    index_list faces; /* in order; none once the simplex is merged */
    bool *takes;
};

struct simplex_merger {
    struct multilinear_set *set; /* gains a simplex with each merge */
    size_t given;                /* how many it had */
    VECTOR(struct star) stars;
    index_list *scopes; /* by face: its simplices; none once a block has it */
    double work;
    struct simplex_product *product; /* the last that was looked at */
};

/* False, with nothing to close, if the rows would not fit in memory. */
MUST_CHECK bool simplex_merger_open(struct simplex_merger *merger, struct multilinear_set *set);

/* Takes the new simplices out of the set again. */
void simplex_merger_close(struct simplex_merger *merger);

/* The number of classes of a pair. The work is the size of their product, times their faces over 64. */
uint32_t simplex_merger_count_classes(struct simplex_merger *merger, uint32_t a, uint32_t b);

/* Merges a pair, and returns the new simplex. With a rewriter it also writes the block. */
uint32_t simplex_merger_merge(struct simplex_merger *merger, uint32_t a, uint32_t b,
                              struct rewriter *rewriter);

/* Appends the faces that no block has yet, over the simplices as they are now. */
void simplex_merger_list_rest(const struct simplex_merger *merger, struct faces *rest);

#endif
