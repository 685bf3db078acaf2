/*
 * The structure of a largest change. The objective is to make one real variable t small, the radius, which no
 * tree tests. Each row that reads it is a limit on t alone, or a floor
 *     t >= a x + b    or    t >= trees that test only x,
 * for one feature x. So each cell of a feature has an entry radius, which is the least t that its floors
 * allow there.
 *
 * A feature is coupled if the linear terms of another row read it. Only its cell matters to the rest of the
 * model if it is not, and without coupled features the optimum is an entry radius.
 */
#ifndef MOP_SEARCH_RADIUS_FLOORS_H
#define MOP_SEARCH_RADIUS_FLOORS_H

#include "search/task.h"

/* unit * t + slope * x >= limit, with a positive unit. The unit is 0 where there is no such floor. */
struct floor_line {
    double unit, slope, limit;
};

struct feature_floors {
    struct floor_line lines[2]; /* the one that rises with x, and the one that falls */
    double *entries;            /* by cell; NULL if it has no floor */
    bool has_trees, coupled;
};

/* Borrows the task. */
struct floors {
    const struct task *task;
    uint32_t radius;                 /* the variable t */
    struct interval range;           /* what its bounds and the rows on it alone allow */
    struct feature_floors *features; /* by variable */
    uint32_t *owners;                /* by row: the feature of a floor, t for a limit on it, or NONE */
    bool coupled;                    /* some feature is */
    number_list radii; /* the least t, and the entry radii above it that the range may allow, in order */
};

/* False if the task lacks that structure. Free the floors even then. */
bool floors_find(struct floors *floors, const struct task *task);
void floors_free(struct floors *floors);

/* The task's score at a radius. */
double floors_score(const struct floors *floors, double radius);

/* The value in a cell of a feature at which its floors are least. */
double floors_nearest(const struct floors *floors, uint32_t variable, uint32_t cell);

/* The least radius that a feature's floors allow at a value. It is never rounded down. */
double floors_at(const struct floors *floors, uint32_t variable, double value);

#endif
