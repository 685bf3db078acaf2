#include "base/deadline.h"

#include <pthread.h>
#include <stdatomic.h>
#include <time.h>

static atomic_bool interrupted;
static double start;

static double read_clock(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + (double)now.tv_nsec * 1e-9;
}

static void start_clock(void)
{
    start = read_clock();
}

double deadline_clock(void)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, start_clock);
    return read_clock() - start;
}

void deadline_interrupt(void)
{
    interrupted = true;
}

bool deadline_interrupted(void)
{
    return interrupted;
}

bool deadline_passed(double limit)
{
    return interrupted || deadline_clock() >= limit;
}
