/* Where the ranges of the variables of products are broken into pieces. */
#ifndef MOP_RELAX_BREAKPOINTS_H
#define MOP_RELAX_BREAKPOINTS_H

#include "model/linear/propagate_products.h"

/* Borrows the stand-ins. The arrays are by variable. */
struct breaks {
    const struct auxiliary_model *auxiliary;
    size_t count;
    bool *curved; /* a product or a curved leaf has it as a factor */
    struct interval *bounds;
    number_list *points;               /* sorted, and strictly within the bounds */
    number_list *zoomed;               /* those of them that zooming added */
    VECTOR(struct interval *) windows; /* for each point that was zoomed in on: the box around it */
};

/* No range is broken yet. */
void breaks_init(struct breaks *breaks, const struct auxiliary_model *auxiliary,
                 const struct interval *bounds);
void breaks_free(struct breaks *breaks);

/* Adds a breakpoint, rounded for an integer. False if it is there already, or is not within the bounds. */
bool breaks_add(struct breaks *breaks, uint32_t variable, double point);

/* Adds the breakpoints of so many equal pieces. */
void breaks_divide(struct breaks *breaks, uint32_t variable, size_t pieces);

/*
 * Gives a point a piece of its own in each curved variable that it has a value for, `zoom` times narrower
 * than the piece that it was in. False if all those are too narrow to break.
 */
bool breaks_zoom(struct breaks *breaks, const double *point, double zoom);

#endif
