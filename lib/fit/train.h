/*
 * lib/fit has the tables that models are fitted to (observations.h), and the work of mltree: the multilinear
 * decision trees (ML-trees) of Section 2.6.3 of Kim's thesis. A tree is grown by CART (cart.h), the functions
 * on its leaves are fitted (leaf_fit.h), and it becomes a block of a model (tree_to_block.h).
 *
 * This header goes from a table to a model of trees with constant, linear or multilinear leaves.
 */
#ifndef MOP_FIT_TRAIN_H
#define MOP_FIT_TRAIN_H

#include "cli/options.h"
#include "fit/leaf_fit.h"

struct train_options {
    struct observation_options table;
    struct leaf_options leaves; /* NaN for a weight that was not given */
    const char *depth;          /* N or LO:HI */
    const char *validate;       /* NULL to hold rows out */
    argument_list bounds;
    long least_rows, trees, seed;
    int minimize;
};

extern const struct option TRAIN_OPTIONS[];

struct train_options train_defaults(void);

/* NULL on a fault; else the caller frees the model. The options' seed overrides the context's. */
struct model *train_model(const char *path, const struct train_options *options,
                          const struct context *context, struct error *error);

#endif
