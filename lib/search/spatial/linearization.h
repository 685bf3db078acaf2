/*
 * The rows of a node in the model's own coordinates, where thresholds and strict rows keep their last digit.
 * Leaves that hold throughout give their slopes, and a product whose other factors are fixed is linear in the
 * last. Any other product is a column within its range, and any other tree an interval.
 */
#ifndef MOP_SEARCH_SPATIAL_LINEARIZATION_H
#define MOP_SEARCH_SPATIAL_LINEARIZATION_H

#include "search/fixed_leaves/leaf_mip.h"
#include "search/spatial/leaf_bounds.h"

/* It points into itself, so it stays where it was built. */
struct linearization {
    const struct leaf_bounds *leaf_bounds;
    const double *tangent_point; /* NULL without tangents */
    struct program program;
    struct lp_column *columns; /* by variable */
    struct leaf_lp leaf_lp;
};

/* Solving one takes about as much work as a relaxation. */
enum { LINEARIZATION_WORK = 2000 };

/*
 * The leaf bounds must be those of the node, and `point` lies in it. With `tangents`, the products that are
 * not linear give their tangent planes at the point, and the part is then no relaxation.
 */
void linearization_build(struct linearization *part, const struct leaf_bounds *leaf_bounds,
                         const struct spatial_node *node, const double *point, bool tangents);
void linearization_free(struct linearization *part);

/* Whether nothing would be relaxed, so that the node's problem is this LP or MILP. */
bool linearization_is_exact(const struct leaf_bounds *leaf_bounds, const struct spatial_node *node);

#endif
