/*
 * The threads of a box search. Each takes the open box with the best bound and dives into it for a fixed
 * amount of work, then returns what is still open. So the search is depth-first where that is cheap, and
 * best-first where it matters for the bound and for finding the optimum. Local search gets a share of the
 * work. All is scheduled by counting work, so that one thread always does the same.
 */
#ifndef MOP_SEARCH_BOX_WORKERS_H
#define MOP_SEARCH_BOX_WORKERS_H

#include "search/box/heuristic_ascent.h"
#include "search/box/heuristic_lns.h"

/* A unit of work is a look at one leaf, or one of its sides. */
struct worker {
    struct crew *crew; /* NULL until it first works */
    size_t number;
    struct diver diver;
    struct climber climber;
    struct vicinity vicinity; /* zeroed until it is needed */
    double cutoff;            /* as last seen */
    size_t improved;          /* the diver's work then */
    size_t next_look;         /* the work at which to look at the clock */
};

/* It must stay where it is. */
struct crew {
    const struct goals *goals;
    struct kernel kernel;
    struct terrain terrain;          /* zeroed if there is no local search */
    const struct classing *classing; /* set it to have the dual bound used */
    struct pool pool;
    struct worker *workers; /* one for each of the pool's threads */
    size_t pause;
    atomic_bool exhausted; /* the task's limits have been reached */
};

void crew_init(struct crew *crew, const struct goals *goals);
void crew_free(struct crew *crew);

/* The work of bounding the whole box once. */
size_t crew_root_work(const struct crew *crew);

/* A worker's diver, ready for use while the crew does not run. */
struct diver *crew_diver(struct crew *crew, size_t number);

/*
 * Searches the pool's boxes until none is left, the task's limits are reached, or a thread's work has come to
 * `pause`. What is then open is in the pool. Returns whether it was a pause.
 */
bool crew_run(struct crew *crew, size_t threads, size_t pause);

#endif
