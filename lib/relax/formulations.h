/* The formulations: each confines the weights of a mesh to the vertices of one box. */
#ifndef MOP_RELAX_FORMULATIONS_H
#define MOP_RELAX_FORMULATIONS_H

#include "relax/box_partition.h"

/*
 * IPPR1 gives each piece of a variable a weight for each of its ends, and all meshes agree with those. This
 * adds them, and returns the total at each breakpoint. The caller frees the sums and the array.
 */
NEVER_NULL struct polynomial *formulation_add_ippr1_ends(struct relax_builder *builder, uint32_t variable);

/* `ends` holds those totals by variable, where the formulation is IPPR1. */
void formulation_add_rows(const struct box_partition *partition, struct polynomial *const *ends);

/* Adds rows that make the weights that a mesh implies for a divisor's vertices equal to `targets`. */
void formulation_equate_marginal(const struct box_partition *partition, struct powers divisor,
                                 const struct polynomial *targets);

#endif
