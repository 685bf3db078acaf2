/* Regression trees, grown greedily by least squares (CART). */
#ifndef MOP_FIT_CART_H
#define MOP_FIT_CART_H

#include "base/lists.h"
#include "fit/observations.h"
#include "model/linear/propagate.h"

/* A split is followed by the subtree where x <= threshold. A leaf's input is NONE. */
struct cart_node {
    uint32_t input;
    double threshold;
};

/* The leaves are in the order of their nodes. */
struct cart {
    size_t inputs;
    VECTOR(struct cart_node) nodes;
    struct lists rows;             /* by leaf */
    VECTOR(struct interval) sides; /* by leaf, and then by input; none is a point */
};

struct cart_limits {
    long depth, least_rows; /* in a leaf */
};

/* `domain` has a side for each input, which holds its values. The caller frees the tree. */
struct cart cart_grow(const struct observations *data, const struct interval *domain,
                      struct cart_limits limits);
void cart_free(struct cart *cart);

static inline size_t cart_leaves(const struct cart *cart)
{
    return cart->rows.ends.count;
}

static inline const struct interval *cart_box(const struct cart *cart, size_t leaf)
{
    return cart->sides.items + leaf * cart->inputs;
}

#endif
