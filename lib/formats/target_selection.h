/* Which one number is optimised, of an ensemble with several classes or targets. */
#ifndef MOP_FORMATS_TARGET_SELECTION_H
#define MOP_FORMATS_TARGET_SELECTION_H

#include "cli/options.h"
#include "formats/ensemble/ensemble.h"

struct selection_options {
    const char *target, *rival;
    argument_list weights;
    bool margin;
};

extern const struct option SELECTION_OPTIONS[];

/* link(constant + the weighted sum of the targets' margins) */
struct selection {
    double *weights; /* the caller frees them, even after a failure */
    double constant;
    struct link link;
};

/* Warns where the result is not on the scale of the library's prediction. */
MUST_CHECK bool selection_make(struct selection *selection, const struct ensemble *ensemble,
                               const struct selection_options *options);

#endif
