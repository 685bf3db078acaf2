/* Local search on a forest: exact line searches along one dimension after another, from varied starts. */
#ifndef MOP_SEARCH_BOX_HEURISTIC_ASCENT_H
#define MOP_SEARCH_BOX_HEURISTIC_ASCENT_H

#include "base/random.h"
#include "search/box/box.h"

/* A leaf's side on one dimension: the cells first to last; or a set, at word `first`. */
struct ledge {
    uint32_t leaf, first, last;
};

/* The sides of a forest's leaves, by dimension. Threads share it. */
struct terrain {
    const struct forest *forest;
    VECTOR(struct ledge) * ledges;
    uint32_t *tree_starts;
    size_t size; /* the number of ledges */
};

void terrain_build(struct terrain *terrain, const struct forest *forest);
void terrain_free(struct terrain *terrain);

struct climber {
    const struct terrain *terrain;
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
};

/* The forest must be covering, and have one sum. */
void climber_init(struct climber *climber, const struct terrain *terrain, uint64_t seed);
void climber_free(struct climber *climber);

/* Climbs to a local optimum from `point`, which the next climbs will vary. */
void climb_from(struct climber *climber, const uint32_t *point);

/* Climbs to a local optimum from near the last good one, or from a fresh start if that has stopped paying. */
void climb_again(struct climber *climber);

#endif
