/* The Cartesian product of two simplices of a merger, as a table whose entries are sorted into classes. */
#ifndef MOP_CONVEX_SIMPLEX_PRODUCT_H
#define MOP_CONVEX_SIMPLEX_PRODUCT_H

#include "convex/simplex_merger.h"

/* A face that restricts one of the two. */
struct product_member {
    uint32_t face;
    const bool *rows, *columns; /* which it takes; NULL for all */
};

/* Starts zeroed, and is reused. */
struct simplex_product {
    uint32_t rows, columns;
    VECTOR(struct product_member) crossing, closed; /* the faces that reach beyond the pair, and the others */
    index_list classes;                             /* row by row */
    index_list representatives;                     /* by class: its first entry */

    /*
     * For each row and then each column, a bit for each member that takes it: the crossing ones' words first.
     */
    VECTOR(uint64_t) bits;
    size_t crossing_words, words;
};

/* Sorts the entries by the crossing faces that take them. Returns the work that it took. */
double simplex_product_classify(struct simplex_product *product, const struct simplex_merger *merger,
                                uint32_t rows, uint32_t columns);

/* The columns of one row, sorted by all the faces that take them. */
struct lists simplex_product_group_row(const struct simplex_product *product, uint32_t row);

void simplex_product_free(struct simplex_product *product);

static inline bool product_member_holds(const struct product_member *member, uint32_t row, uint32_t column)
{
    return (!member->rows || member->rows[row]) && (!member->columns || member->columns[column]);
}

#endif
