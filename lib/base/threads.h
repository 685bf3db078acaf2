/* How many threads to use, and a loop that uses them. */
#ifndef MOP_BASE_THREADS_H
#define MOP_BASE_THREADS_H

#include <stddef.h>

enum { MOST_THREADS = 256 };

/* The cores that this process may run on, which under a batch system can be fewer than the machine's. */
long threads_available(void);

/*
 * Calls `job` once for each index below `count`, started in order, and returns when all are done. `worker` is
 * below both `threads` and MOST_THREADS, and no two calls that overlap have the same.
 */
void threads_each(long threads, size_t count, void (*job)(void *data, size_t index, size_t worker),
                  void *data);

#endif
