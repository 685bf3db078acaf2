/* The open nodes of a branch and bound, best bound first. Threads share it, and may wait on it for work. */
#ifndef MOP_SEARCH_NODE_QUEUE_H
#define MOP_SEARCH_NODE_QUEUE_H

#include <pthread.h>
#include <stdatomic.h>

#include "base/heap.h"
#include "base/lists.h"

/* The queue knows a node by its bound and its size. What `data` is, only the engine knows. */
struct open_node {
    double bound;
    void *data;
    size_t bytes;
};

struct node_kind {
    void (*free)(void *data);
    heap_order *order; /* of items whose key is minus the bound, and whose first index is the slot */
};

/* It must stay where it is. */
struct node_queue {
    struct node_kind kind;
    const _Atomic double *cutoff; /* a node whose bound is no more is not worth taking */
    atomic_bool idle_worker;      /* a thread waits for a node */
    atomic_bool stopped;          /* node_queue_take gives no more */
    size_t resumptions;           /* how often the postponed nodes were put back */

    pthread_mutex_t lock; /* for all below */
    pthread_cond_t changed;
    binary_heap heap;
    VECTOR(struct open_node) slots, postponed;
    index_list free_slots;
    size_t bytes;  /* of the nodes in the heap */
    double *taken; /* by thread: the bound of the node that it works on */
    size_t threads, busy;
    double dropped; /* the greatest bound of the nodes that were given up */
};

void node_queue_init(struct node_queue *queue, struct node_kind kind, const _Atomic double *cutoff,
                     size_t threads);
void node_queue_free(struct node_queue *queue);

/* Takes over the node's data. */
void node_queue_put(struct node_queue *queue, struct open_node node);

/*
 * Ends the thread's work on its last node, and waits for another, whose data the caller frees. False when no
 * thread has an open node, or the queue is stopped.
 */
bool node_queue_take(struct node_queue *queue, size_t thread, struct open_node *node);

/* Gives up on a node with this bound, so the search proves no more than that. */
void node_queue_drop(struct node_queue *queue, double bound);

/* Takes over a hard node, and sets it aside so that it does not keep the search from the others. */
void node_queue_postpone(struct node_queue *queue, struct open_node node);

size_t node_queue_bytes(struct node_queue *queue);

/* The greatest bound of the nodes that wait, are being worked on, or were set aside or dropped. */
double node_queue_bound(struct node_queue *queue);

/* The rest is for when no thread is at work. */

/* Whether a waiting node has a bound above `threshold`; and above the cutoff. */
bool node_queue_exceeds(const struct node_queue *queue, double threshold);
bool node_queue_is_open(const struct node_queue *queue);

/* The node with the best bound, whose data the caller frees. There must be one. */
struct open_node node_queue_pop(struct node_queue *queue);

/* The greatest bound of the nodes that were set aside or dropped. */
double node_queue_bound_aside(const struct node_queue *queue);

/* Puts the postponed nodes back. False if there was none, or no node is open. */
bool node_queue_resume(struct node_queue *queue);

/* Forgets all nodes. */
void node_queue_clear(struct node_queue *queue);

#endif
