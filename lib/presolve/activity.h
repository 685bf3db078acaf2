/*
 * The activities of sums: intervals that hold their values within the variables' bounds. Each operation is
 * rounded outwards, in the order in which a point is evaluated. So an interval holds both the exact value and
 * the computed one, and it is no wider than it need be where nothing is rounded.
 */
#ifndef MOP_PRESOLVE_ACTIVITY_H
#define MOP_PRESOLVE_ACTIVITY_H

#include "presolve/reduction.h"

struct activities {
    struct interval *by_kind[2]; /* of a symbol, and then by its index */
};

struct activities activities_find(struct presolver *presolver);
void activities_free(struct activities *activities);

struct interval activity_of_term(const struct activities *activities, const struct polynomial *polynomial,
                                 const struct term *term);
struct interval activity_of(const struct activities *activities, const struct polynomial *polynomial);

#endif
