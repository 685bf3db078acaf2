/* The relaxation of the stand-ins: a mesh for each, tied to the pieces and linked to the others. */
#ifndef MOP_RELAX_WEAVE_H
#define MOP_RELAX_WEAVE_H

#include "relax/loom.h"

MUST_CHECK bool weave_products(struct loom *loom, struct error *error);

#endif
