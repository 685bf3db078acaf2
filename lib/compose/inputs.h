/* Reads mopcat's inputs, renames what each declares, and merges them. */
#ifndef MOP_COMPOSE_INPUTS_H
#define MOP_COMPOSE_INPUTS_H

#include "base/context.h"
#include "cli/options.h"
#include "compose/merge.h"

struct input_options {
    placed_list prefixes, renames; /* each applies to the next input */
    argument_list shared;          /* variables that get no prefix */
    argument_list variables;       /* new ones, as NAME, NAME=LO:HI or NAME=LABEL,... */
};

extern const struct option INPUT_OPTIONS[];

/* No paths means standard input. A path may be repeated, and is read once. NULL on a fault. */
struct model *inputs_merge(const argument_list *paths, const struct input_options *options,
                           enum merge_objectives objectives, const struct context *context,
                           struct error *error);

#endif
