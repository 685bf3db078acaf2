/*
 * Coordinate ascent on a forest, as an iterated local search: exact line searches along one dimension after
 * another, from perturbed points and from restarts at good leaves.
 *
 * With products or links it follows the sum of each tie along a line, and evaluates the objective from those.
 */
#ifndef MOP_SEARCH_BOX_HEURISTIC_ASCENT_H
#define MOP_SEARCH_BOX_HEURISTIC_ASCENT_H

#include "base/random.h"
#include "base/tuning.h"
#include "search/box/problem.h"
#include "search/packed/box.h"

/* A leaf's side on one dimension: the cells first to last; or a set, at word `first`. */
struct indexed_side {
    uint32_t leaf, first, last;
};

/* The sides of a forest's leaves, by dimension. Threads share it. */
struct side_index {
    const struct forest *forest;
    VECTOR(struct indexed_side) * sides;
    uint32_t *tree_starts;
    size_t size; /* the number of sides */
};

void side_index_build(struct side_index *side_index, const struct forest *forest);
void side_index_free(struct side_index *side_index);

/* What an ascent needs for an objective with products or links. */
struct ascent_sums {
    const struct box_problem *problem; /* NULL for a plain forest */
    double *values, *moved;            /* by sum: at the point, and with one dimension moved */
    double *lines;                     /* likewise, and then by cell */
    size_t line_size;
    double *trees, *variables; /* for forward_score */
};

struct ascent {
    const struct side_index *side_index;
    const struct tuning *tuning;
    struct random random;
    uint32_t *point;  /* a cell for each dimension */
    double value;     /* there, but for rounding */
    uint32_t *misses; /* by leaf: on how many dimensions the point is outside it */
    size_t work;

    uint32_t *base, *target; /* the point that is being varied; and scratch */
    double base_value;
    size_t failures, starts; /* the first fresh starts get little patience */
    double *line;
    struct box box;
    struct ascent_sums sums;
};

/* The forest must be covering, and have one sum unless ascent_follow_ties comes next. */
void ascent_init(struct ascent *ascent, const struct side_index *side_index, const struct tuning *tuning,
                 uint64_t seed);
/* Lets a new ascent take the sums of a problem whose only rows are ties. */
void ascent_follow_ties(struct ascent *ascent, const struct box_problem *problem);
void ascent_free(struct ascent *ascent);

/* Ascends to a local optimum from `point`, which the next ascents will vary. */
void ascent_from(struct ascent *ascent, const uint32_t *point);

/*
 * Ascends to a local optimum from near the last good one, or from a fresh start if that has stopped paying.
 */
void ascent_again(struct ascent *ascent);

#endif
