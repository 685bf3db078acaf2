/* One thread's work on a region: narrow it, bound it, and look for a good point in it. */
#ifndef MOP_SEARCH_SPATIAL_NODE_SOLVE_H
#define MOP_SEARCH_SPATIAL_NODE_SOLVE_H

#include "search/spatial/candidate.h"
#include "search/spatial/penalties.h"
#include "search/spatial/relaxation.h"

/* It points into itself, so it stays where it was set up. */
struct scout {
    const struct ground *ground;
    struct canopy canopy;
    struct losses losses;
    struct relaxation relaxation;
    struct specimen specimen, spare; /* at the relaxation's solution; and for local search */
    double *weights;                 /* by output: what the bound gains per unit of its sum */
    double *blame;                   /* by variable, for splitting */

    struct record record;
    double cutoff;           /* of the record */
    bool watched;            /* the region holds the debug solution */
    size_t work, local_work; /* in steps that take alike, and are the same on any machine */
};

void scout_init(struct scout *scout, const struct ground *ground);
void scout_free(struct scout *scout);

/* Starts afresh from a record, so that what follows does not depend on the thread. */
void scout_start(struct scout *scout, const struct record *record);

/*
 * Lowers the region's bound, and drops parts of it that cannot beat the record. Returns whether the bound is
 * still above the cutoff; the scout's members then describe the region.
 */
bool scout_examine(struct scout *scout, struct region *region);

/* Searches locally from some random points, and gives the whole region the rows that bind at the best. */
void scout_roam(struct scout *scout, struct region *whole);

#endif
