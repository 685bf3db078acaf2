/* One Newton step, by an LP, from a point that nearly meets the rows to one that meets them but for rounding.
 */
#ifndef MOP_SPATIAL_REPAIR_H
#define MOP_SPATIAL_REPAIR_H

#include "spatial/specimen.h"

/*
 * Does nothing unless the evaluated specimen is near the rows, and beats the record by more than the gap.
 * Returns its work.
 */
size_t specimen_repair(const struct specimen *specimen, struct record *record);

#endif
