/*
 * A hyper-rectangular partition of a monomial's domain (Section 3.2), and the vertices whose
 * convex-combination weights, the thesis's lambda, describe a point of it. Those are the corners of the
 * boxes; on the axis of a power, each box has the inner control points of its Bernstein form as well.
 */
#ifndef MOP_RELAX_BOX_PARTITION_H
#define MOP_RELAX_BOX_PARTITION_H

#include "relax/builder.h"

enum { MOST_PARTITION_AXES = 6 };

struct partition_box {
    struct run sides[MOST_PARTITION_AXES];
};

/* On one axis: control point `index` of a run of pieces. Neighbouring boxes share the ends. */
struct control_point {
    struct run run;
    uint32_t index;
};

struct partition_vertex {
    struct control_point controls[MOST_PARTITION_AXES];
    struct symbol weight;
};

struct box_partition {
    struct relax_builder *builder;
    const char *name;
    struct powers axes;
    VECTOR(struct partition_box) boxes;
    VECTOR(struct partition_vertex) vertices;
    struct lists members; /* by box: its vertices */
};

/*
 * For the auxiliary variable of a product, with a new weight for each vertex. A regular partition is the grid
 * of all the breakpoints. A non-regular one (Section 3.4) is the grid of those that zooming did not add, in
 * which the box of each window is cut out in turn. Free the partition even if this fails.
 */
MUST_CHECK bool box_partition_build(struct box_partition *partition, struct relax_builder *builder,
                                    uint32_t product, bool regular, struct error *error);
void box_partition_free(struct box_partition *partition);

static inline const struct discretization *box_partition_axis(const struct box_partition *partition,
                                                              size_t axis)
{
    return &partition->builder->discretizations[partition->axes.items[axis].variable];
}

/* Adds the row that makes `value` the weighted mean of a divisor of the monomial. */
void box_partition_add_mean(const struct box_partition *partition, struct powers divisor,
                            struct symbol value);

/* How many vertices a divisor's own regular partition has. */
size_t box_partition_marginal_size(const struct relax_builder *builder, struct powers divisor);

/*
 * For a regular partition: subtracts the weights that it implies for those vertices from their `rows`. The
 * first axis runs fastest.
 */
void box_partition_subtract_marginal(const struct box_partition *partition, struct powers divisor,
                                     struct polynomial *rows);

#endif
