/* A point, and the values of a program's forms there. One thread reuses it. */
#ifndef MOP_SEARCH_SPATIAL_CANDIDATE_H
#define MOP_SEARCH_SPATIAL_CANDIDATE_H

#include "search/spatial/problem.h"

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

/* Whether it comes near enough to all rows to be worth the model's own check. */
bool specimen_nears_rows(const struct specimen *specimen);

/* Whether it could owe a tight row to the rounding at a threshold or a strict limit. Only an exact LP can
 * tell. */
bool specimen_is_ambiguous(const struct specimen *specimen);

/* Keeps a copy of a point that meets the constraints, if it is better. */
bool record_offer(struct record *record, const struct ground *ground, const double *point, double score);

/* Keeps the evaluated point, if it is better, is not ambiguous, and meets the constraints as the source model
 * states them. */
bool specimen_offer(const struct specimen *specimen, struct record *record);

#endif
