/*
 * The coordinates of a node's LP: x = origin + width * t, where t runs from 0 to 1 for a curved variable.
 * However small the box, the cuts then look the same and are well scaled.
 *
 * Forms are written in slots: one for each monomial in t, the constant 1 first, and then one for the rest of
 * each output's sum.
 */
#ifndef MOP_SEARCH_SPATIAL_SCALING_H
#define MOP_SEARCH_SPATIAL_SCALING_H

#include "search/spatial/leaf_bounds.h"

struct coordinate {
    double origin, width;   /* the width is 0 if it is fixed */
    struct interval bounds; /* of t */
};

struct scaling {
    const struct leaf_bounds *leaf_bounds;
    const struct monomials *monomials;
    size_t slot_count;
    struct coordinate *coordinates; /* by slot; a product just has bounds */
    double *totals;                 /* by slot; 0 between calls */
    index_list touched;
};

/* A form, in slots and divided by `scale`. Terms too small to keep are in the width of its constant. */
struct scaled_form {
    entry_list entries;
    struct interval constant;
    double scale;
    double size;     /* of the terms that were added up */
    double rounding; /* how far its values may be off */
};

void scaling_init(struct scaling *scaling, const struct leaf_bounds *leaf_bounds);
void scaling_free(struct scaling *scaling);

/* The leaf bounds must be those of the node. */
void scaling_place(struct scaling *scaling, const struct spatial_node *node);

/* Overwrites `scaled` with `sign` times a form. */
void scaling_write(struct scaling *scaling, const struct form *form, double sign, struct scaled_form *scaled);

static inline uint32_t scaling_variable_slot(const struct scaling *scaling, uint32_t variable)
{
    return scaling->leaf_bounds->problem->auxiliary->roles.items[variable].monomial;
}

static inline uint32_t scaling_output_slot(const struct scaling *scaling, size_t output)
{
    return (uint32_t)(monomials_size(scaling->monomials) + output);
}

static inline bool scaling_is_product(const struct scaling *scaling, uint32_t slot)
{
    return slot < monomials_size(scaling->monomials) && monomials_is_product(scaling->monomials, slot);
}

#endif
