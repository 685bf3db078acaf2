/* How many threads to use. */
#ifndef MOP_BASE_THREADS_H
#define MOP_BASE_THREADS_H

enum { MOST_THREADS = 256 };

/* The cores that this process may run on, which under a batch system can be fewer than the machine's. */
long threads_available(void);

#endif
