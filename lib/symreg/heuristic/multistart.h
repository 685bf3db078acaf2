/*
 * Multistart local search on one sample. A round plans a number of runs from the archives, executes them on
 * all threads, and merges their results in order, so the outcome does not depend on the threads. Absolute and
 * relative errors have an island each, and after a round the best form of each migrates to the other.
 */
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
    struct library expressions[2], monomials[2]; /* of all the inputs, and of those that the best form uses */
    struct random random;
    struct context context; /* the regression's; the caller may shorten its time limit */
    double work;

    struct local_search *searches[MOST_THREADS];
    struct local_search_plan plans[MOST_RUNS];
    candidate_list results[MOST_RUNS];
    double spent[MOST_RUNS];
};

/* With the forms of an earlier search, which may be NULL, fitted to the new sample. */
NEVER_NULL struct multistart *multistart_new(const struct regression *regression,
                                             const struct grammar *grammar, size_t rows, size_t probe_rows,
                                             const struct multistart *earlier);
void multistart_free(struct multistart *multistart);

void multistart_round(struct multistart *multistart);

/* The island whose best form has the least score, with its offset. */
const struct island *multistart_best_island(const struct multistart *multistart);

/* One thread's scorer, which is idle between rounds. */
struct mdl_scorer *multistart_scorer(struct multistart *multistart, size_t worker);

#endif
