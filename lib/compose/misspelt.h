/* Misspelt names in a file of constraints, which would otherwise be new variables that constrain nothing. */
#ifndef MOP_COMPOSE_MISSPELT_H
#define MOP_COMPOSE_MISSPELT_H

#include "base/context.h"
#include "compose/merge.h"

/*
 * A stray is a variable of a part with constraints and no blocks that no other part has, when some part has
 * blocks. One that is nearly a name of such a part is a fault; the others get a warning. A part with an
 * objective is expected to have variables of its own, so only its near misses count, and as warnings.
 */
MUST_CHECK bool misspelt_check(const struct merge_part *parts, size_t count, const struct context *context,
                               struct error *error);

#endif
