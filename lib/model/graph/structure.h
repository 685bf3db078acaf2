/* What the overlaps of a model's faces say about its relaxation, and about the work of solving it. */
#ifndef MOP_MODEL_GRAPH_STRUCTURE_H
#define MOP_MODEL_GRAPH_STRUCTURE_H

#include "base/lists.h"
#include "model/cells/faces.h"

/* Appends an edge for each face, with the variables that it restricts. */
void edges_add_faces(struct lists *edges, const struct faces *faces);

/*
 * Appends an edge for each unit of a block: the whole of a tree or a partition, or one loose face. Those are
 * what a formulation takes the convex hull of.
 */
void edges_add_units(struct lists *edges, const struct faces *faces, const struct block *block);

/* A variable with several cells that a unit tests or sets; NONE if there is none. A tree is unit 0. */
uint32_t unit_variable(const struct grid *grid, const struct block *block, size_t unit);

/*
 * The variables with several cells, in groups that no unit links. It does not list the faces, so it is quick.
 */
struct lists model_components(const struct grid *grid);

enum exactness {
    EXACT_NOT,           /* or not known to be */
    EXACT_UNCONSTRAINED, /* if the constraints are left out */
    EXACT_WHOLLY
};

/*
 * Whether the hulls of the units make up the hull of the model. Two integral polytopes that share only one
 * simplex meet in an integral polytope (Lemma 6 of Kim's thesis), so they do if the units and the variables
 * form no cycle.
 */
enum exactness model_exactness(const struct grid *grid);

/* The width of a tree decomposition with each face in a bag, which is at least the treewidth. */
size_t model_width(const struct grid *grid);

#endif
