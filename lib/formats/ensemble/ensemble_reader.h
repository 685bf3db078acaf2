/*
 * What a format of saved ensembles provides. To add one, define a reader, and list it in formats/readers.c.
 */
#ifndef MOP_FORMATS_ENSEMBLE_ENSEMBLE_READER_H
#define MOP_FORMATS_ENSEMBLE_ENSEMBLE_READER_H

#include "formats/ensemble/ensemble.h"

/* What the user supplies because a file lacks it. A reader whose files say it ignores the hint. */
struct reader_hints {
    long classes; /* 0 if not given */
};

struct ensemble_reader {
    const char *name;

    /* Looks at the start of the input: `length` bytes, at least 64 KiB if there are so many, and a NUL. */
    bool (*recognises)(const char *start, size_t length);

    /* Reads all of ensemble->input, and reports there. */
    bool (*read)(struct ensemble *ensemble, const struct reader_hints *hints);
};

#endif
