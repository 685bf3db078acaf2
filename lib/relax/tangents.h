/* The convex and the concave envelope of a power on its variable's range, by secants and tangents. */
#ifndef MOP_RELAX_TANGENTS_H
#define MOP_RELAX_TANGENTS_H

#include "relax/loom.h"

void tangents_add_rows(struct loom *loom, struct power power, struct symbol value);

#endif
