/*
 * The threads of a box search: best-first search with plunging. Each takes the open box with the best bound
 * and dives into it for a fixed amount of work, then returns what is still open. So the search is depth-first
 * where that is cheap, and best-first where it matters for the bound and for finding the optimum. The
 * heuristics get a share of the work. All is scheduled by counting work, so that one thread always does the
 * same.
 */
#ifndef MOP_SEARCH_BOX_WORKERS_H
#define MOP_SEARCH_BOX_WORKERS_H

#include "search/box/heuristic_ascent.h"
#include "search/box/heuristic_lns.h"

/* A unit of work is a look at one leaf, or one of its sides. */
struct worker {
    struct workers *shared; /* NULL until it first works */
    size_t number;
    struct diver diver;
    struct ascent ascent;
    struct lns lns;   /* zeroed until it is needed */
    double cutoff;    /* as last seen */
    size_t improved;  /* the diver's work then */
    size_t next_look; /* the work at which to look at the clock */
};

/* It must stay where it is. */
struct workers {
    const struct box_problem *problem;
    struct kernel kernel;
    struct side_index side_index;       /* zeroed if there is no local search */
    const struct cell_classes *classes; /* set it to have the Lagrangian bound used */
    struct search search;
    struct worker *list; /* one for each of the context's threads */
    size_t pause;
    atomic_bool exhausted; /* the task's limits have been reached */
};

void workers_init(struct workers *workers, const struct box_problem *problem, const struct outcome *outcome);
void workers_free(struct workers *workers);

/* The work of bounding the whole box once. */
size_t workers_root_work(const struct workers *workers);

/* A worker's diver, ready for use while no worker runs. */
struct diver *workers_diver(struct workers *workers, size_t number);

/*
 * Searches the queue's boxes until none is left, the task's limits are reached, or a thread's work has come
 * to `pause`. What is then open is in the queue. Returns whether it was a pause.
 */
bool workers_run(struct workers *workers, size_t threads, size_t pause);

#endif
