/*
 * What a computation takes from its surroundings: a clock, an interrupt, the options that every search has,
 * and a listener for its notices. The library keeps none of this in globals, so one process can run many
 * computations at once, each with a context of its own.
 *
 * A context is a plain value that owns nothing. To give a step less time or fewer threads, change a copy. All
 * functions here are safe on any thread.
 */
#ifndef MOP_BASE_CONTEXT_H
#define MOP_BASE_CONTEXT_H

#include <stdatomic.h>

#include "base/base.h"
#include "base/tuning.h"

/* What the library has to say short of an error. The listener decides what to show. */
enum notice_level {
    NOTICE_WARNING, /* shown unless --quiet */
    NOTICE_DETAIL,  /* shown under --verbose */
    NOTICE_PROGRESS /* one line of a terminal, rewritten in place; an empty one erases it */
};

struct context {
    double start;                 /* of the clock, on the system's monotonic one */
    double time_limit;            /* on the clock; it may be infinite */
    const atomic_bool *interrupt; /* once set, by any thread or a signal handler, the work stops; or NULL */
    const atomic_bool *cancel;    /* the same, for work whose result is no longer wanted */
    long threads, seed; /* an entry point such as model_solve sets these, and the limit, from its options */
    const struct tuning *tuning;

    /* NULL to ignore the notices. A computation calls it from one thread at a time. */
    void (*listener)(void *data, enum notice_level level, const char *message);
    void *listener_data;
};

/*
 * One thread, the seed 1, the default tuning, and no time limit, interrupt or listener. Its clock has no
 * particular start.
 */
extern const struct context DEFAULT_CONTEXT;

/* The same, with a clock that starts now. */
struct context context_start(void);

/* Wall-clock seconds since the start. */
double context_clock(const struct context *context);

bool context_interrupted(const struct context *context);

bool context_cancelled(const struct context *context);

/* Whether the work must stop: the clock has reached the time limit, or it was interrupted or cancelled. */
bool context_expired(const struct context *context);

/* A copy with another time limit, which may be earlier or later. */
struct context context_until(const struct context *context, double time_limit);

void notice(const struct context *context, enum notice_level level, const char *format, ...)
    PRINTF_LIKE(3, 4);

#define NO_TIME_MESSAGE "no point that meets the constraints was found in the time given"

#endif
