/*
 * Tests whether faces are a facial decomposition. The engines' bounds rest on that, so it is not taken on
 * trust.
 */
#ifndef MOP_MODEL_CELLS_PARTITION_H
#define MOP_MODEL_CELLS_PARTITION_H

#include "model/cells/faces.h"

/*
 * Whether each point of the grid lies in exactly one face. Takes time linear in the faces, and passes a
 * false one with probability about n / 2^61 for n variables.
 */
bool faces_are_partition(const struct faces *faces, const struct grid *grid);

#endif
