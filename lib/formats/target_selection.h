/* Which one number is optimised, of an ensemble with several classes or targets. */
#ifndef MOP_FORMATS_TARGET_SELECTION_H
#define MOP_FORMATS_TARGET_SELECTION_H

#include "cli/options.h"
#include "formats/ensemble/ensemble.h"

struct target_selection_options {
    const char *target, *rival;
    argument_list weights;
    bool margin;
};

extern const struct option TARGET_SELECTION_OPTIONS[];

/* link(constant + the weighted sum of the targets' margins) */
struct target_selection {
    double *weights; /* the caller frees them, even after a failure */
    double constant;
    struct link link;
};

/* Warns where the result is not on the scale of the library's prediction. */
MUST_CHECK bool target_selection_make(struct target_selection *selection, const struct ensemble *ensemble,
                                      const struct target_selection_options *options);

#endif
