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

    pthread_mutex_t lock; /* for the incumbents */
    incumbent_list incumbents;
};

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

/* Adds the incumbents to the outcome, once no thread is at work. */
void search_hand_over(const struct search *search, struct outcome *outcome);

#endif
