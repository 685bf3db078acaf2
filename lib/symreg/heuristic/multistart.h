/* The automatic search on one sample. */
#ifndef MOP_SYMREG_HEURISTIC_MULTISTART_H
#define MOP_SYMREG_HEURISTIC_MULTISTART_H

#include "base/threads.h"
#include "symreg/heuristic/local_search.h"
#include "symreg/regression/regression.h"

enum { MOST_RUNS = 128 };

struct multistart {
    const struct regression *regression;
    const struct grammar *grammar;
    struct island islands[2]; /* one for each measure that is in question */
    size_t island_count, probe_rows;
    struct library expressions[2], monomials[2]; /* of all the inputs, and of those that the best nest uses */
    struct random random;
    struct context context; /* the regression's; the caller may shorten its time limit */
    double work;

    struct local_search *searches[MOST_THREADS];
    struct local_search_plan plans[MOST_RUNS];
    candidate_list results[MOST_RUNS];
    double spent[MOST_RUNS];
};

/* With the nests of an earlier stage, which may be NULL, fitted to the new sample. */
NEVER_NULL struct multistart *multistart_new(const struct regression *regression,
                                             const struct grammar *grammar, size_t rows, size_t probe_rows,
                                             const struct multistart *earlier);
void multistart_free(struct multistart *multistart);

void multistart_round(struct multistart *multistart);

/* The ground whose best nest has the least score, offset and all. */
const struct island *multistart_best_island(const struct multistart *multistart);

/* One thread's scorer, which is idle between rounds. */
struct mdl_scorer *multistart_scorer(struct multistart *multistart, size_t worker);

#endif
