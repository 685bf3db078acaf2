/*
 * The rows of a region in the model's own coordinates, where thresholds and strict rows keep their last
 * digit. Leaves that hold throughout give their slopes, and a product whose other factors are fixed is linear
 * in the last. Any other product is a column within its range, and any other tree an interval.
 */
#ifndef MOP_SEARCH_SPATIAL_LINEARIZATION_H
#define MOP_SEARCH_SPATIAL_LINEARIZATION_H

#include "search/fixed_leaves/leaf_mip.h"
#include "search/spatial/leaf_bounds.h"

/* It points into itself, so it stays where it was built. */
struct linear_part {
    const struct canopy *canopy;
    const double *tangent_point; /* NULL without tangents */
    struct program program;
    struct lp_column *columns; /* by variable */
    struct settler settler;
};

/* Solving one takes about as much work as a relaxation. */
enum { LINEAR_PART_WORK = 2000 };

/*
 * The canopy must have surveyed the region, and `point` lies in it. With `tangents`, the products that are
 * not linear give their tangent planes at the point, and the part is then no relaxation.
 */
void linear_part_build(struct linear_part *part, const struct canopy *canopy, const struct region *region,
                       const double *point, bool tangents);
void linear_part_free(struct linear_part *part);

/* Whether nothing would be relaxed, so that the region's problem is this LP or MILP. */
bool linear_part_is_exact(const struct canopy *canopy, const struct region *region);

#endif
