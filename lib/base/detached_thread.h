/* Work in a library that cannot be interrupted, on a thread that is left behind when the time is up. */
#ifndef MOP_BASE_DETACHED_THREAD_H
#define MOP_BASE_DETACHED_THREAD_H

#include <stdbool.h>

#include "base/context.h"

struct detached;

/*
 * Calls `work`, and returns when it has finished or context_expired(context), whichever is first. The work
 * must own all that it uses, except between detached_enter and detached_leave. Unless it is `lengthy`, it
 * runs on the caller's thread, to its end.
 */
void detached_run(void (*work)(struct detached *), void *data, const struct context *context, bool lengthy);

/* The data, which the caller of detached_run keeps until detached_leave; NULL if that has returned. */
void *detached_enter(struct detached *detached);

/* Follows every detached_enter. */
void detached_leave(struct detached *detached);

#endif
