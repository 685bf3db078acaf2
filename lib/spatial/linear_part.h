/*
 * The rows of a region in the model's own coordinates, where thresholds and strict rows keep their last
 * digit. Leaves that hold throughout give their slopes, and a product whose other factors are fixed is linear
 * in the last. Any other product is a column within its range, and any other tree an interval.
 */
#ifndef MOP_SPATIAL_LINEAR_PART_H
#define MOP_SPATIAL_LINEAR_PART_H

#include "solve/settle.h"
#include "spatial/canopy.h"

/* It points into itself, so it stays where it was built. */
struct linear_part {
    const struct canopy *canopy;
    struct program program;
    struct lp_column *columns; /* by variable */
    struct settler settler;
    bool exact; /* nothing is relaxed: the region's problem is this LP or MILP */
};

/* The canopy must have surveyed the region, and `point` lies in it. */
void linear_part_build(struct linear_part *part, const struct canopy *canopy, const struct region *region,
                       const double *point);
void linear_part_free(struct linear_part *part);

/* Whether the part would be exact. This is quicker than building it. */
bool linear_part_is_exact(const struct canopy *canopy, const struct region *region);

#endif
