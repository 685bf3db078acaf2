#include "base/threads.h"

#include <sched.h>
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
