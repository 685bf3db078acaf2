/*
 * The table that formulas and trees are fitted to: numeric inputs, a target, and how much each row's error
 * counts.
 */
#ifndef MOP_FIT_OBSERVATIONS_H
#define MOP_FIT_OBSERVATIONS_H

#include <stdint.h>

#include "base/context.h"
#include "base/text.h"
#include "cli/options.h"
#include "io/dialect.h"

/* MEASURE_AUTO is absolute, unless a method finds that the noise grows with the target. */
enum measure { MEASURE_AUTO, MEASURE_ABSOLUTE, MEASURE_RELATIVE };

struct observation_options {
    const char *target, *weights; /* columns; NULL for the last, and for none */
    argument_list ignore;
    int measure; /* an enum measure */
    struct dialect dialect;
};

extern const struct option OBSERVATION_OPTIONS[];

/* A column that is no input. */
struct omission {
    char *name;
    const char *reason; /* such as "is the target" */
};

/*
 * There is at least one row, and every number is finite. The loss of a formula f is
 *     the mean over the rows of (scale[i] (f(x[.][i]) - y[i]))^2,
 * where scale[i] is the square root of weight[i], over |y[i]| if the measure is relative.
 */
struct observations {
    size_t rows;
    text_list names; /* of the inputs; there may be none */
    char *target;    /* likewise */
    double **x, *y;
    double *weight; /* positive, and 1 on average */
    double *scale;
    bool relative;
    VECTOR(struct omission) omissions; /* as the table was read; copies have none */
};

/*
 * Reads a table. Columns of text, and rows with gaps, are left out with a warning. With a `pattern`, which
 * may be NULL, it takes just that table's inputs, by name. `spell` gives the names for the headings, and is
 * NULL if they stay. Free the result even if this fails.
 */
MUST_CHECK bool observations_read(struct observations *data, const char *path,
                                  const struct observation_options *options,
                                  text_list (*spell)(const text_list *headings), const text_list *pattern,
                                  const struct context *context, struct error *error);

void observations_free(struct observations *data);

/* Sets `scale`. False, and nothing changes, if a relative error is asked of a target that is 0 somewhere. */
bool observations_measure(struct observations *data, bool relative);

/* The weighted root mean square of the target under a measure, or 1 if that is 0. */
double observations_target_rms(const struct observations *data, bool relative);

/* Drops the inputs that are constant or repeat an earlier one, since no formula needs them. */
void observations_drop_redundant(struct observations *data, const struct context *context);

/* A copy of the listed rows, with their scales as they are. The caller frees it. */
struct observations observations_select(const struct observations *data, const size_t *rows, size_t count);

/* A copy of at most `count` rows, drawn at random. */
struct observations observations_sample(const struct observations *data, size_t count, uint64_t seed);

#endif
