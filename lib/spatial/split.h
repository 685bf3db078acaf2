/* Branching: a region is divided where its relaxation is most to blame for its bound. */
#ifndef MOP_SPATIAL_SPLIT_H
#define MOP_SPATIAL_SPLIT_H

#include "spatial/scout.h"

/*
 * Makes the region that the scout has just examined the likelier part, and returns the other, which the
 * caller frees. Together they hold a point as good as any of the whole. NULL if it is too small to divide.
 */
struct region *region_split(struct scout *scout, struct region *region);

#endif
