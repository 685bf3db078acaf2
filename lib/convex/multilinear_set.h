/*
 * Some terms on their own, as the multilinear set ML(D, F) of (2.3): faces of a Cartesian product of
 * simplices, which are numbered from 0. The vertices of a simplex are the classes of a variable's cells that
 * no term tells apart, or the labels of a new derived variable.
 */
#ifndef MOP_CONVEX_MULTILINEAR_SET_H
#define MOP_CONVEX_MULTILINEAR_SET_H

#include "convex/rewriter.h"

struct simplex {
    uint32_t variable;
    run_list *cells; /* by vertex; NULL where the vertices are labels */
};

struct multilinear_set {
    VECTOR(struct simplex) simplices;
    index_list sizes;   /* by simplex */
    struct faces faces; /* their sources are terms, and their sides are in the order of the simplices */
};

void multilinear_set_build(struct multilinear_set *set, const struct rewriter *rewriter,
                           struct indices terms);
void multilinear_set_free(struct multilinear_set *set);

/* Adds the simplex of a derived variable, which may be named later. */
uint32_t multilinear_set_add_simplex(struct multilinear_set *set, uint32_t variable, uint32_t size);

/* Whether no term is part of a tree or a partition. */
bool multilinear_set_is_loose(const struct multilinear_set *set, const struct rewriter *rewriter);

#endif
