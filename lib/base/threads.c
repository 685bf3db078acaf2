#include "base/threads.h"

#include <pthread.h>
#include <sched.h>
#include <stdatomic.h>
#include <unistd.h>

#include "base/memory.h"

long threads_available(void)
{
#ifdef CPU_COUNT
    cpu_set_t allowed;
    if (sched_getaffinity(0, sizeof allowed, &allowed) == 0)
        return CPU_COUNT(&allowed);
#endif
    long online = sysconf(_SC_NPROCESSORS_ONLN);
    return MAX(online, 1);
}

struct loop {
    void (*job)(void *data, size_t index, size_t worker);
    void *data;
    size_t count;
    atomic_size_t next, workers;
};

static void *take_jobs(void *argument)
{
    struct loop *loop = argument;
    size_t worker = atomic_fetch_add(&loop->workers, 1);
    for (size_t index; (index = atomic_fetch_add(&loop->next, 1)) < loop->count;)
        loop->job(loop->data, index, worker);
    return NULL;
}

void threads_each(long threads, size_t count, void (*job)(void *data, size_t index, size_t worker),
                  void *data)
{
    struct loop loop = {job, data, count};
    pthread_t others[MOST_THREADS];
    size_t wanted = MIN((size_t)MIN(threads, MOST_THREADS), count), started = 0;
    while (started + 1 < wanted && !pthread_create(&others[started], NULL, take_jobs, &loop))
        started++;
    take_jobs(&loop);
    while (started)
        pthread_join(others[--started], NULL);
}
