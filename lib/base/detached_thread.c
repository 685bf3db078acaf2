#include "base/detached_thread.h"

#include <pthread.h>
#include <time.h>

#include "base/memory.h"

enum { NANOSECONDS = 1000000000, LOOKS_PER_SECOND = 50 };

/* The thread frees this if it was left behind, and else the caller does. */
struct detached {
    void (*work)(struct detached *);
    void *data; /* NULL once it is left behind */
    bool finished;
    pthread_mutex_t lock;
    pthread_cond_t change;
};

void *detached_enter(struct detached *detached)
{
    pthread_mutex_lock(&detached->lock);
    return detached->data;
}

void detached_leave(struct detached *detached)
{
    pthread_mutex_unlock(&detached->lock);
}

static void release(struct detached *detached)
{
    pthread_mutex_destroy(&detached->lock);
    pthread_cond_destroy(&detached->change);
    free(detached);
}

static void *run_thread(void *argument)
{
    struct detached *detached = argument;
    detached->work(detached);
    bool awaited = detached_enter(detached);
    detached->finished = true;
    pthread_cond_signal(&detached->change);
    detached_leave(detached);
    if (!awaited)
        release(detached);
    return NULL;
}

/* Returns whether the work has finished. A signal handler cannot wake this, so it polls. */
static bool await(struct detached *detached, const struct context *context)
{
    detached_enter(detached);
    while (!detached->finished && !context_expired(context)) {
        struct timespec until;
        clock_gettime(CLOCK_REALTIME, &until);
        until.tv_nsec += NANOSECONDS / LOOKS_PER_SECOND;
        until.tv_sec += until.tv_nsec / NANOSECONDS;
        until.tv_nsec %= NANOSECONDS;
        pthread_cond_timedwait(&detached->change, &detached->lock, &until);
    }
    bool finished = detached->finished;
    detached->data = NULL;
    detached_leave(detached);
    return finished;
}

void detached_run(void (*work)(struct detached *), void *data, const struct context *context, bool lengthy)
{
    struct detached *detached = NEW(struct detached, 1);
    *detached = (struct detached){work, data};
    pthread_mutex_init(&detached->lock, NULL);
    pthread_cond_init(&detached->change, NULL);
    pthread_t thread;
    if (!lengthy || pthread_create(&thread, NULL, run_thread, detached)) {
        work(detached);
        release(detached);
    } else if (await(detached, context)) {
        pthread_join(thread, NULL);
        release(detached);
    } else {
        pthread_detach(thread);
    }
}
