/* The convex and the concave envelope of a power on its variable's range, by secants and tangents. */
#ifndef MOP_RELAX_POWER_ENVELOPES_H
#define MOP_RELAX_POWER_ENVELOPES_H

#include "relax/builder.h"

void power_envelopes_add(struct relax_builder *builder, struct power power, struct symbol value);

#endif
