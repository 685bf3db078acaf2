/* A point, and the values of a program's forms there. One thread reuses it. */
#ifndef MOP_SPATIAL_SPECIMEN_H
#define MOP_SPATIAL_SPECIMEN_H

#include "spatial/ground.h"

/* How far a point may break a row, relative to the size of its terms. It is less than a hair. */
#define SPECIMEN_TOLERANCE 1e-10

struct specimen {
    const struct ground *ground;
    double *point;
    double *sums; /* by output */
    double score;
    double *activities, *sizes; /* by row: its form, and the sum of the sizes of its terms */
};

/* The best point that a thread knows. */
struct record {
    double score; /* minus infinity while there is none */
    double *point;
};

void specimen_init(struct specimen *specimen, const struct ground *ground);
void specimen_free(struct specimen *specimen);

/* Sets the stand-ins, the derived variables and the values. Aliases are left as they are. */
void specimen_evaluate(struct specimen *specimen);

/* By how much a row is above its limits, or below them if negative; 0 if it holds but for rounding. */
double specimen_excess(const struct specimen *specimen, size_t row);

bool specimen_meets_rows(const struct specimen *specimen);

/* Keeps the evaluated point, if it is better and meets the constraints as the source model states them. */
bool specimen_offer(const struct specimen *specimen, struct record *record);

#endif
