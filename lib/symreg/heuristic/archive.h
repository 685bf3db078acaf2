/* An elite archive, or hall of fame: the best few candidates at each level of complexity. Starts zeroed. */
#ifndef MOP_SYMREG_HEURISTIC_ARCHIVE_H
#define MOP_SYMREG_HEURISTIC_ARCHIVE_H

#include "symreg/heuristic/mdl_scorer.h"

enum { ARCHIVE_LEVELS = 64, ARCHIVE_DEPTH = 6 };

struct archive {
    unsigned counts[ARCHIVE_LEVELS];
    struct candidate levels[ARCHIVE_LEVELS][ARCHIVE_DEPTH]; /* by rising score */
};

#define EACH_ARCHIVED(candidate, archive)                                                             \
    for (size_t candidate##_level = 0; candidate##_level < ARCHIVE_LEVELS; candidate##_level++)       \
        for (__typeof__(**(archive)->levels) *candidate = (archive)->levels[candidate##_level];       \
             candidate < (archive)->levels[candidate##_level] + (archive)->counts[candidate##_level]; \
             candidate++)

size_t archive_level(const struct candidate *candidate);

/* Whether archive_offer would keep it. */
bool archive_wants(const struct archive *archive, const struct candidate *candidate);

/* Of two with the same shape, or the same fit, only the better is kept. */
void archive_offer(struct archive *archive, const struct candidate *candidate);

/* The least score; NULL if it is empty. */
const struct candidate *archive_best(const struct archive *archive);

#endif
