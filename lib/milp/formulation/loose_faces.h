/*
 * The hull of a refinement gives that of the faces that it refines (Proposition 3).
 *
 * Loose faces as sums. Where a loose face is a union of faces of a partition, its indicator is the sum of
 * theirs. That implies the standard linearisation, and makes all such partitions agree on the face.
 */
#ifndef MOP_MILP_FORMULATION_LOOSE_FACES_H
#define MOP_MILP_FORMULATION_LOOSE_FACES_H

#include "base/lists.h"
#include "milp/formulation/block_formulation.h"

/* The partitions that are in the program so far. Starts zeroed. */
struct loose_links {
    struct faces faces;
    VECTOR(struct known_partition) partitions;
    index_list *testers; /* by variable: the partitions that test it */
    size_t variable_count;
};

void loose_links_note_partition(struct loose_links *links, const struct piece *piece);

/* Adds a row for each partition that refines the face, whose column is given. False if none does. */
bool loose_links_add_rows(struct loose_links *links, struct milp *milp, const struct faces *faces,
                          const struct face *face, uint32_t column);

void loose_links_free(struct loose_links *links);

#endif
