/*
 * A partition of a monomial's domain into boxes, and the vertices whose weights describe a point of it. Those
 * are the corners of the boxes; on the axis of a power, each box has inner control points as well.
 */
#ifndef MOP_RELAX_BOX_PARTITION_H
#define MOP_RELAX_BOX_PARTITION_H

#include "relax/builder.h"

enum { MOST_MESH_AXES = 6 };

struct mesh_box {
    struct run sides[MOST_MESH_AXES];
};

/* On one axis: control point `index` of a run of pieces. Neighbouring boxes share the ends. */
struct place {
    struct run run;
    uint32_t index;
};

struct vertex {
    struct place places[MOST_MESH_AXES];
    struct symbol weight;
};

struct mesh {
    struct loom *loom;
    const char *name;
    struct powers axes;
    VECTOR(struct mesh_box) boxes;
    VECTOR(struct vertex) vertices;
    struct lists members; /* by box: its vertices */
};

/*
 * For a stand-in, with a new weight for each vertex. A regular mesh is the grid of all the breakpoints.
 * Another is the grid of those that zooming did not add, in which the box of each window is cut out in turn.
 * Free the mesh even if this fails.
 */
MUST_CHECK bool mesh_build(struct mesh *mesh, struct loom *loom, uint32_t standin, bool regular,
                           struct error *error);
void mesh_free(struct mesh *mesh);

static inline const struct ladder *mesh_ladder(const struct mesh *mesh, size_t axis)
{
    return &mesh->loom->ladders[mesh->axes.items[axis].variable];
}

/* Adds the row that makes `value` the weighted mean of a divisor of the monomial. */
void mesh_add_mean(const struct mesh *mesh, struct powers divisor, struct symbol value);

/* How many vertices a divisor's own regular mesh has. */
size_t mesh_marginal_size(const struct loom *loom, struct powers divisor);

/*
 * For a regular mesh: subtracts the weights that it implies for those vertices from their `rows`. The first
 * axis runs fastest.
 */
void mesh_subtract_marginal(const struct mesh *mesh, struct powers divisor, struct polynomial *rows);

#endif
