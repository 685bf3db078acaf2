/* What the threads of a search share: the boxes that wait, best bound first; and the best point so far. */
#ifndef MOP_SOLVE_POOL_H
#define MOP_SOLVE_POOL_H

#include <pthread.h>
#include <stdatomic.h>

#include "solve/engine.h"

struct open_box {
    double bound;
    uint32_t *words;
};

struct pool {
    const struct task *task;
    size_t box_size, point_size;

    _Atomic double cutoff; /* a box whose bound is no more is closed */
    atomic_bool hungry;    /* a thread waits for a box */
    atomic_bool stopped;

    pthread_mutex_t lock; /* for all below */
    pthread_cond_t changed;
    VECTOR(struct open_box) heap;
    double *taken; /* by thread: the bound of the box that it works on */
    size_t threads, busy;
    double abandoned; /* the greatest bound of the boxes that the stop left open */
    double score;     /* of the incumbent; minus infinity if there is none */
    uint32_t *incumbent;
};

/* No point scores as little as `floor`. */
void pool_init(struct pool *pool, const struct task *task, size_t box_size, size_t point_size, double floor);
void pool_free(struct pool *pool);

/* Whether `count` more boxes fit in the memory that is set aside for them. */
bool pool_has_room(struct pool *pool, size_t count);

/* Takes over the box's words. */
void pool_put(struct pool *pool, struct open_box box);

/*
 * Ends the thread's work on its last box, and waits for another, whose words the caller frees.
 * False when the search is over.
 */
bool pool_take(struct pool *pool, size_t thread, struct open_box *box);

/* Ends the search. `bound` holds for whatever the caller leaves undone. */
void pool_stop(struct pool *pool, double bound);

/* Makes a point the incumbent, if it is better. Scores within `noise` of it count as equal. */
bool pool_offer(struct pool *pool, const uint32_t *point, double score, double noise);

/* The incumbent's score, and the greatest bound of any box that is still open. */
void pool_state(struct pool *pool, double *score, double *bound);

#endif
