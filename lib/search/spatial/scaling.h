/*
 * The coordinates of a region's LP: x = origin + width * t, where t runs from 0 to 1 for a curved variable.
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

struct frame {
    const struct canopy *canopy;
    const struct monomials *monomials;
    size_t slot_count;
    struct coordinate *coordinates; /* by slot; a product just has bounds */
    double *totals;                 /* by slot; 0 between calls */
    index_list touched;
};

/* A form, in slots and divided by `scale`. Terms too small to keep are in the width of its constant. */
struct framed {
    entry_list entries;
    struct interval constant;
    double scale;
    double size;     /* of the terms that were added up */
    double rounding; /* how far its values may be off */
};

void frame_init(struct frame *frame, const struct canopy *canopy);
void frame_free(struct frame *frame);

/* The canopy must have surveyed the region. */
void frame_place(struct frame *frame, const struct region *region);

/* Overwrites `framed` with `sign` times a form. */
void frame_write(struct frame *frame, const struct form *form, double sign, struct framed *framed);

static inline uint32_t frame_variable_slot(const struct frame *frame, uint32_t variable)
{
    return frame->canopy->ground->auxiliary->roles.items[variable].monomial;
}

static inline uint32_t frame_output_slot(const struct frame *frame, size_t output)
{
    return (uint32_t)(monomials_size(frame->monomials) + output);
}

static inline bool frame_is_product(const struct frame *frame, uint32_t slot)
{
    return slot < monomials_size(frame->monomials) && monomials_is_product(frame->monomials, slot);
}

#endif
