/*
 * A candidate point, the values of the program's forms there, and the checks that it must pass to become the
 * incumbent. One thread reuses it.
 */
#ifndef MOP_SEARCH_SPATIAL_CANDIDATE_H
#define MOP_SEARCH_SPATIAL_CANDIDATE_H

#include "search/spatial/problem.h"

struct candidate {
    const struct spatial_problem *problem;
    double *point;
    double *sums; /* by output */
    double score;
    double *activities, *sizes; /* by row: its form, and the sum of the sizes of its terms */
};

void candidate_init(struct candidate *candidate, const struct spatial_problem *problem);
void candidate_free(struct candidate *candidate);

/* Sets the auxiliary variables, the derived variables and the values. Aliases are left as they are. */
void candidate_evaluate(struct candidate *candidate);

/* By how much a row is above its limits, or below them if negative; 0 if it holds but for rounding. */
double candidate_excess(const struct candidate *candidate, size_t row);

/* Whether it comes near enough to all rows to be worth the model's own check. */
bool candidate_nears_rows(const struct candidate *candidate);

/*
 * Whether it could owe a tight row to the rounding at a threshold or a strict limit. Only an exact LP can
 * tell.
 */
bool candidate_is_ambiguous(const struct candidate *candidate);

/*
 * Keeps the evaluated point, if it is better, is not ambiguous, and meets the constraints as the source model
 * states them.
 */
bool candidate_offer(const struct candidate *candidate, struct incumbent *incumbent);

#endif
