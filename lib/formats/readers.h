/* The table of the formats of saved ensembles. Each is told by its content. */
#ifndef MOP_FORMATS_READERS_H
#define MOP_FORMATS_READERS_H

#include "formats/ensemble/ensemble_reader.h"

/* Recognises files that hold a model in a form that cannot be read, and says how to save it again. */
extern const struct ensemble_reader UNREADABLE_READER;

/* Fills an initialised ensemble from its input, with the reader that recognises it. */
MUST_CHECK bool ensemble_read(struct ensemble *ensemble, const struct reader_hints *hints);

#endif
