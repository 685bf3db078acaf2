/* lib/model/text reads and writes the MOP format, the model's text form. mop(5) is its specification. */
#ifndef MOP_MODEL_TEXT_MOP_H
#define MOP_MODEL_TEXT_MOP_H

#include "io/input.h"
#include "io/output.h"
#include "model/model.h"

/* The latest version. Every earlier one is read too, and a model is written in the first that can hold it. */
enum { MOP_VERSION = 2 };

/* Reads the file at `path`, or standard input. NULL on a fault. */
struct model *model_read(const char *path, const struct context *context, struct error *error);

MUST_CHECK bool model_write(const struct model *model, const char *path, struct error *error);

/* A hash of what model_write would write. */
uint64_t model_digest(const struct model *model);

/* Six digits of that, which any solver prints in full. The export of a presolved model has them in a column.
 */
enum { LEAST_FINGERPRINT = 100000, GREATEST_FINGERPRINT = 999999 };
#define FINGERPRINT_LETTER 'p'
double model_fingerprint(const struct model *model);

#endif
