/*
 * lib/search has what the engines share, and each engine has a folder below it. An engine takes a task and
 * gives an outcome (task.h).
 *
 * This header is the core of a branch and bound: the queue of open nodes, the incumbents, and the cutoff that
 * ties the two together. The engine brings its nodes, and its way of dealing them to threads. On top of the
 * core, shard_split.h divides a search among processes, and statistics.h counts what each step achieves.
 */
#ifndef MOP_SEARCH_SEARCH_H
#define MOP_SEARCH_SEARCH_H

#include "search/node_queue.h"
#include "search/task.h"

struct search;

/* What differs from engine to engine. */
struct search_rules {
    struct node_kind nodes;

    /* The new cutoff, once the worst point that is wanted has this score, give or take `noise`. */
    double (*cutoff)(const struct search *search, double score, double noise);

    /* The engine's bound covers the nodes that the cutoff closes, so each of those too must go to a shard. */
    bool bounds_closed_nodes;
};

/* Threads share it. It must stay where it is. */
struct search {
    const struct task *task;
    const struct search_rules *rules;
    const void *problem; /* the engine's, for its rules */
    struct node_queue queue;
    _Atomic double cutoff; /* a node whose bound is no more is closed */
    double outer_bound;    /* that other engines have proved, for the reports */

    pthread_mutex_t lock; /* for the incumbents */
    incumbent_list incumbents;
};

/* An engine that can be paused, so that others may take turns with it. */
struct resumable {
    void *engine;
    struct search *search; /* for use between its runs */

    /* Searches on so many threads until one has done about so much more work. Returns whether there is more
     * to do. */
    bool (*run)(void *engine, size_t threads, size_t work);

    /* Adds what it has found to the outcome, and frees the engine. */
    void (*close)(void *engine, struct outcome *outcome);
};

/* Runs it to its end on all threads, and closes it. */
void resumable_finish(struct resumable resumable, struct outcome *outcome);

/* Starts with no node, and with the points that the outcome has. */
void search_init(struct search *search, const struct task *task, const struct search_rules *rules,
                 const void *problem, const struct outcome *outcome);
void search_free(struct search *search);

/* Keeps a copy of a point that meets the constraints, if it is among the best, and raises the cutoff. */
bool search_offer(struct search *search, const double *point, double score, double noise);

/*
 * The best score so far; minus infinity while there is no point. Copies that point, unless `point` is NULL.
 */
double search_best(struct search *search, double *point);

/* Raises the cutoff to the user's. A shard does so only after the split, which must not depend on it. */
void search_apply_user_cutoff(struct search *search);

/* Notes the best score and the bound as progress. Call it from one thread at a time. */
void search_report(struct search *search);

/* Offers the search the incumbents of an outcome. */
void search_take_over(struct search *search, const struct outcome *outcome);

/* Adds the incumbents to the outcome, once no thread is at work. */
void search_hand_over(const struct search *search, struct outcome *outcome);

#endif
