/* Copying polynomials and blocks from one model to another, whose names are numbered differently. */
#ifndef MOP_MODEL_COPY_H
#define MOP_MODEL_COPY_H

#include "model/model.h"

struct model_mapping {
    const struct model *from;
    struct model *to;
    struct symbol *variables; /* what each becomes; one that blocks read stays a variable */
    uint32_t first_output;    /* the outputs keep their order */
};

/* Adds `scale` times a polynomial of `from` to one of `to`. */
void mapping_copy_polynomial(const struct model_mapping *mapping, struct polynomial *sum, double scale,
                             const struct polynomial *addend);

/* Appends every block. Conditions on categories go by label. */
void mapping_copy_blocks(const struct model_mapping *mapping);

/* The caller frees the copy. */
NEVER_NULL struct model *model_copy(const struct model *model);
NEVER_NULL struct model *model_copy_without_blocks(const struct model *model);

#endif
