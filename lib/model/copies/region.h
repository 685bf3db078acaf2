/*
 * A set of cells for each variable, which a walk down some trees narrows and then restores. A row between two
 * tested variables, such as a.x <= b.x, passes each narrowing of one on to the other.
 *
 * No point is lost that meets those rows to within their tolerance, except where that would carry a value
 * across a threshold that both variables have.
 */
#ifndef MOP_MODEL_COPIES_REGION_H
#define MOP_MODEL_COPIES_REGION_H

#include "model/cells/grid.h"

/* own * x + other * y <= limit, for the variable x that it is listed under. */
struct doubleton {
    uint32_t variable; /* y */
    double own, other, limit;
    double size; /* of the constants that the limit was made of */
};

typedef VECTOR(struct doubleton) doubleton_list;

/* By variable: its first few rows with another number. Free them with doubletons_free. */
NEVER_NULL doubleton_list *doubletons_find(const struct model *model, const bool *tested);
void doubletons_free(doubleton_list *doubletons, size_t count);

/* Where a variable's cells are among the runs. With no runs, it has all its cells. */
struct region_side {
    uint32_t variable, first_run, run_count;
};

/* Borrows the grid and the rows. */
struct region {
    const struct grid *grid;
    const doubleton_list *doubletons;
    struct region_side *sides; /* by variable */
    VECTOR(struct region_side) trail;
    run_list runs, tested, kept;
    struct run whole;
};

void region_init(struct region *region, const struct grid *grid, const doubleton_list *doubletons);
void region_free(struct region *region);

/* How the region lies to the points that meet a condition. */
enum overlap region_overlap(struct region *region, const struct block *block,
                            const struct condition *condition);

/* Keeps the points where a condition holds, or where it fails. There must be some of each. */
void region_narrow(struct region *region, const struct block *block, const struct condition *condition,
                   bool holds);

/* Takes back the changes beyond the first `count` of the trail. */
void region_undo(struct region *region, size_t count);

#endif
