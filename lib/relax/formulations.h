/*
 * The MILP formulations. Each confines the weights of a partition to the vertices of one box.
 *
 *     RELAX_IPPR1   (3.3), Theorem 7    disaggregated weights for the two ends of each piece
 *     RELAX_SOS     (3.10)              the weights along each axis are a special ordered set of type 2
 *     RELAX_VERTEX  (3.28)              a row for each run of pieces
 *     RELAX_FLOW    (3.23)              a binary for each box, which flows to its vertices
 *     RELAX_IPPR2   (3.25), Theorem 10  the same flows, with the binaries on the pieces
 *
 * The first three need a regular partition.
 */
#ifndef MOP_RELAX_FORMULATIONS_H
#define MOP_RELAX_FORMULATIONS_H

#include "relax/box_partition.h"

/*
 * IPPR1 gives each piece of a variable a weight for each of its ends, the thesis's rho, and all partitions
 * agree with those (3.3e). This adds them, and returns the total at each breakpoint. The caller frees the
 * sums and the array.
 */
NEVER_NULL struct polynomial *formulation_add_ippr1_ends(struct relax_builder *builder, uint32_t variable);

/* Adds the rows of the method's formulation. For IPPR1, `ends` holds those totals by variable. */
void formulation_add_rows(const struct box_partition *partition, struct polynomial *const *ends);

/* Adds rows that make the weights that a partition implies for a divisor's vertices equal to `targets`. */
void formulation_equate_marginal(const struct box_partition *partition, struct powers divisor,
                                 const struct polynomial *targets);

#endif
