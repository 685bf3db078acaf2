#include "base/deadline.h"

#include <stdatomic.h>
#include <time.h>

static atomic_bool interrupted;

double deadline_clock(void)
{
    static double start = -1;
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    double seconds = (double)now.tv_sec + (double)now.tv_nsec * 1e-9;
    if (start < 0)
        start = seconds;
    return seconds - start;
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
