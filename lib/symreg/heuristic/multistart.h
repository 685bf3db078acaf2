/* The automatic search on one sample. */
#ifndef MOP_SYMREG_HEURISTIC_MULTISTART_H
#define MOP_SYMREG_HEURISTIC_MULTISTART_H

#include "base/threads.h"
#include "symreg/regression/regression.h"
#include "symreg/heuristic/local_search.h"

enum { MOST_WALKS = 128 };

struct stage {
    const struct regression *regression;
    const struct grammar *grammar;
    struct walk_ground grounds[2]; /* one for each measure that is in question */
    size_t ground_count, probe_rows;
    struct catalogue expressions[2],
        monomials[2]; /* of all the inputs, and of those that the best nest uses */
    struct random random;
    double work, deadline;

    struct walker *walkers[MOST_THREADS];
    struct walk_plan plans[MOST_WALKS];
    candidate_list finds[MOST_WALKS];
    double spent[MOST_WALKS];
};

/* With the nests of an earlier stage, which may be NULL, fitted to the new sample. */
NEVER_NULL struct stage *stage_new(const struct regression *regression, const struct grammar *grammar,
                                   size_t rows, size_t probe_rows, const struct stage *earlier);
void stage_free(struct stage *stage);

void stage_round(struct stage *stage);

/* The ground whose best nest has the least score, offset and all. */
const struct walk_ground *stage_leader(const struct stage *stage);

/* One thread's scorer, which is idle between rounds. */
struct scorer *stage_scorer(struct stage *stage, size_t worker);

#endif
