/*
 * Some terms on their own: faces of a product of simplices that are numbered from 0. The vertices of a
 * simplex are the classes of a variable's cells that no term tells apart, or the labels of a new derived
 * variable.
 */
#ifndef MOP_CONVEX_MULTILINEAR_SET_H
#define MOP_CONVEX_MULTILINEAR_SET_H

#include "convex/rewriter.h"

struct simplex {
    uint32_t variable;
    run_list *cells; /* by vertex; NULL where the vertices are labels */
};

struct family {
    VECTOR(struct simplex) simplices;
    index_list sizes;   /* by simplex */
    struct faces faces; /* their sources are terms, and their sides are in the order of the simplices */
};

void family_build(struct family *family, const struct workshop *workshop, struct indices terms);
void family_free(struct family *family);

/* Adds the simplex of a derived variable, which may be named later. */
uint32_t family_add_simplex(struct family *family, uint32_t variable, uint32_t size);

/* Whether no term is part of a tree or a partition. */
bool family_is_loose(const struct family *family, const struct workshop *workshop);

#endif
