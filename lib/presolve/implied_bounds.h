/*
 * What the rows and the bounds imply for each other.
 *
 * A row is redundant if its activity lies within its limits. It is forcing if the activity only touches a
 * limit, and then fixes all its variables; that is done only where no number is rounded.
 *
 * Bounds are propagated through the rows, and down through the outputs that they read. An integer takes its
 * new bounds. A real variable takes one only if that cuts off a threshold, and then a short number between
 * the two: the rows still decide what is feasible, and the trees can be pruned.
 */
#ifndef MOP_PRESOLVE_IMPLIED_BOUNDS_H
#define MOP_PRESOLVE_IMPLIED_BOUNDS_H

#include "presolve/reduction.h"

size_t presolve_redundant_rows(struct presolver *presolver);
size_t presolve_propagate_bounds(struct presolver *presolver);

#endif
