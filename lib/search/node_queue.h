/* What the threads of a search share: the boxes that wait, best bound first; and the best points so far. */
#ifndef MOP_SEARCH_NODE_QUEUE_H
#define MOP_SEARCH_NODE_QUEUE_H

#include <pthread.h>
#include <stdatomic.h>

#include "search/box/forest.h"
#include "search/task.h"

struct open_box {
    double bound;
    uint32_t *words;
};

struct node_queue {
    const struct task *task;
    size_t box_size;

    _Atomic double cutoff;   /* a box whose bound is no more is closed */
    atomic_bool idle_worker; /* a thread waits for a box */
    atomic_bool stopped;
    size_t most_nodes; /* that the search for a box's integers may take before the box is postponed */

    pthread_mutex_t lock; /* for all below */
    pthread_cond_t changed;
    VECTOR(struct open_box) heap, postponed;
    double *taken; /* by thread: the bound of the box that it works on */
    size_t threads, busy;
    double abandoned; /* the greatest bound of the boxes that were left open */
    incumbent_list incumbents;
};

void node_queue_init(struct node_queue *queue, const struct task *task, size_t box_size);
void node_queue_free(struct node_queue *queue);

/* These three are for when no thread is at work. Clearing forgets all boxes, and keeps the points. */
void node_queue_clear(struct node_queue *queue);
bool node_queue_has_open_box(const struct node_queue *queue);
struct open_box node_queue_pop(struct node_queue *queue);

/* Whether `count` more boxes fit in the memory that is set aside for them. */
bool node_queue_has_room(struct node_queue *queue, size_t count);

/* Takes over the box's words. */
void node_queue_put(struct node_queue *queue, struct open_box box);

/*
 * Ends the thread's work on its last box, and waits for another, whose words the caller frees.
 * False when the search is over.
 */
bool node_queue_take(struct node_queue *queue, size_t thread, struct open_box *box);

/* Gives up on boxes with this bound, so the search proves no more than that. */
void node_queue_abandon(struct node_queue *queue, double bound);

/* Sets a copy of a box aside, so that its integers do not keep the search from the other boxes. */
void node_queue_postpone(struct node_queue *queue, const uint32_t *words, double bound);

/* Once no other box is open and no thread at work: puts those back, with more nodes. False if none is open.
 */
bool node_queue_resume(struct node_queue *queue);

/* Keeps a copy of a point, if it is among the best. Scores within `noise` of it count as equal. */
bool node_queue_offer(struct node_queue *queue, const double *point, double score, double noise);

/* Sets the cell of each dimension at the best point so far. False if there is none. */
bool node_queue_best_cells(struct node_queue *queue, const struct forest *forest, uint32_t *cells);

/* The best score so far, and the greatest bound of any box that is still open. */
void node_queue_state(struct node_queue *queue, double *score, double *bound);

#endif
