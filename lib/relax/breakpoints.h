/*
 * Where the ranges of the variables of products are broken into pieces: the discretization points of Section
 * 3.3, which all monomials share. Zooming refines them around a point, as in adaptive partitioning.
 */
#ifndef MOP_RELAX_BREAKPOINTS_H
#define MOP_RELAX_BREAKPOINTS_H

#include "model/linear/propagate_products.h"

/* Borrows the auxiliary model. The arrays are by variable. */
struct breakpoints {
    const struct auxiliary_model *auxiliary;
    size_t count;
    bool *curved; /* a product or a curved leaf has it as a factor */
    struct interval *bounds;
    number_list *points;               /* sorted, and strictly within the bounds */
    number_list *zoomed;               /* those of them that zooming added */
    VECTOR(struct interval *) windows; /* for each point that was zoomed in on: the box around it */
};

/* No range is broken yet. */
void breakpoints_init(struct breakpoints *breakpoints, const struct auxiliary_model *auxiliary,
                      const struct interval *bounds);
void breakpoints_free(struct breakpoints *breakpoints);

/* Adds a breakpoint, rounded for an integer. False if it is there already, or is not within the bounds. */
bool breakpoints_add(struct breakpoints *breakpoints, uint32_t variable, double point);

/* Adds the breakpoints of so many equal pieces. */
void breakpoints_divide(struct breakpoints *breakpoints, uint32_t variable, size_t pieces);

/*
 * Gives a point a piece of its own in each curved variable that it has a value for, `zoom` times narrower
 * than the piece that it was in. False if all those are too narrow to break.
 */
bool breakpoints_zoom(struct breakpoints *breakpoints, const double *point, double zoom);

#endif
