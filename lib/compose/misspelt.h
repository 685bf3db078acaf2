/* Misspelt names in a file of constraints, which would otherwise be new variables that constrain nothing. */
#ifndef MOP_COMPOSE_MISSPELT_H
#define MOP_COMPOSE_MISSPELT_H

#include "base/context.h"
#include "compose/merge.h"

/*
 * When some part has blocks, looks in each part with constraints and no blocks for variables that no other
 * part has. One that is nearly a name of a part with blocks is a fault; the others get a warning. A part with
 * an objective is expected to have variables of its own, so only its near misses count, and as warnings.
 */
MUST_CHECK bool misspelt_check(const struct merge_part *parts, size_t count, const struct context *context,
                               struct error *error);

#endif
