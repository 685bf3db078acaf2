/*
 * Which ends of each variable's range matter. Where the objective and the rows can only gain from a greater
 * alias, the half of its tie that keeps it from being too small rules nothing out, and its trees need not be
 * bounded a second time.
 */
#ifndef MOP_SEARCH_NONLINEAR_DIRECTIONS_H
#define MOP_SEARCH_NONLINEAR_DIRECTIONS_H

#include "search/nonlinear/nonlinear.h"

/* Whether something gains from a greater value of a variable, and from a smaller one. */
struct directions {
    bool up, down;
};

/* By variable. An alias has at least one. The caller frees them. */
NEVER_NULL struct directions *directions_find(const struct nonlinear *nonlinear);

#endif
