/* The relaxation of the stand-ins: a mesh for each, tied to the pieces and linked to the others. */
#ifndef MOP_RELAX_LINK_MONOMIALS_H
#define MOP_RELAX_LINK_MONOMIALS_H

#include "relax/builder.h"

MUST_CHECK bool link_monomials(struct relax_builder *builder, struct error *error);

#endif
