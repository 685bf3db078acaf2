/*
 * The vertices of a box in a few dimensions that is cut by half-spaces, by the double description method.
 * Where the polytope is degenerate, some of its other points may be listed too.
 */
#ifndef MOP_SEARCH_GROUPS_VERTICES_H
#define MOP_SEARCH_GROUPS_VERTICES_H

#include <stdbool.h>

#include "base/interval.h"
#include "base/memory.h"

enum { MOST_VERTEX_DIMENSIONS = 6, MOST_HALF_SPACES = 64 - 2 * MOST_VERTEX_DIMENSIONS };

struct vertex {
    double at[MOST_VERTEX_DIMENSIONS];
    uint64_t tight; /* a bit for each face that it lies on */
    double excess;  /* over the last half-space */
};

/* Starts zeroed, and is reused. Only the items are freed. */
struct polytope {
    VECTOR(struct vertex) vertices;
    size_t dimensions, faces;
};

/* The sides must be finite. */
void polytope_set_box(struct polytope *polytope, const struct interval *sides, size_t dimensions);

/* Keeps the points with normal . x <= limit. */
void polytope_cut(struct polytope *polytope, const double *normal, double limit);

#endif
