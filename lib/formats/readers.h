/* The formats of saved ensembles. Each is told by its content, and has a file of its own. */
#ifndef MOP_FORMATS_READERS_H
#define MOP_FORMATS_READERS_H

#include "cli/options.h"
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

extern const struct ensemble_reader UNREADABLE_READER, XGBOOST_READER, XGBOOST_DUMP_READER, CATBOOST_READER;
extern const struct ensemble_reader LIGHTGBM_TEXT_READER, LIGHTGBM_JSON_READER;
extern const struct ensemble_reader NODE_TABLE_READER;
extern const struct ensemble_reader ONNX_READER;

/* Fills an initialised ensemble from its input, with the reader that recognises it. */
MUST_CHECK bool ensemble_read(struct ensemble *ensemble, const struct reader_hints *hints);

#endif
