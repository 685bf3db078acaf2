/* Blocks as LightGBM's trees, whose splits have a single threshold or one set of codes. */
#ifndef MOP_FORMATS_LIGHTGBM_LIGHTGBM_BUILDER_H
#define MOP_FORMATS_LIGHTGBM_LIGHTGBM_BUILDER_H

#include "formats/lightgbm/lightgbm.h"
#include "model/model.h"

/* Set the first two, and zero the rest. */
struct lightgbm_builder {
    const struct model *model;
    bool own_codes; /* a category's code is its label, and not its place */

    struct lightgbm_tree tree;
    bool too_large, nonlinear; /* of some tree so far */
};

/*
 * These replace builder->tree, whose root is then a split. `values` is by face, and `scale` for their terms.
 */
void lightgbm_builder_from_tree(struct lightgbm_builder *builder, const struct block *block,
                                const double *values, double scale);

/* A path that tests each condition of the face in turn, and is 0 wherever one fails. */
void lightgbm_builder_from_face(struct lightgbm_builder *builder, const struct block *block, size_t face,
                                double value, double scale);

void lightgbm_builder_free(struct lightgbm_builder *builder);

#endif
