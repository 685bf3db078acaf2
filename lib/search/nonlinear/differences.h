/* Differences of the links of two copies, as variables of a program. */
#ifndef MOP_SEARCH_NONLINEAR_DIFFERENCES_H
#define MOP_SEARCH_NONLINEAR_DIFFERENCES_H

#include "search/nonlinear/link_bounds.h"
#include "search/nonlinear/nonlinear.h"

/* Finds them, adds their variables and ties to the model, and builds the program with them in its forms. */
void differences_build_program(struct nonlinear *nonlinear);

static inline struct margin_pair difference_margins(const struct link_difference *difference,
                                                    const struct interval *bounds)
{
    return (struct margin_pair){bounds[difference->margins[1]], bounds[difference->margins[0]],
                                bounds[difference->step]};
}

enum propagation difference_propagate(const struct model *model, const struct link_difference *difference,
                                      struct interval *bounds);

#endif
