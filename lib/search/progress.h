/* How a search gets on: the line on a terminal, and the rows of --trace. In the model's own terms. */
#ifndef MOP_SEARCH_PROGRESS_H
#define MOP_SEARCH_PROGRESS_H

#include "base/context.h"
#include "base/error.h"
#include "base/memory.h"

struct moment {
    double seconds;
    double objective; /* NaN while there is no point */
    double bound;
};

/* Starts zeroed. The owner frees the items. */
struct progress {
    VECTOR(struct moment) moments;
    double shown;
};

/* Cheap enough to call often: it keeps each new objective, and a new bound once the clock is 2% further. */
void progress_note(struct progress *progress, double objective, double bound, const struct context *context);

/* Keeps the moment in any case. */
void progress_end(struct progress *progress, double objective, double bound, const struct context *context);

MUST_CHECK bool progress_write(const struct progress *progress, const char *path, struct error *error);

#endif
