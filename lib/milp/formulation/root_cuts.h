/* The cutting-plane loop on the root relaxation. */
#ifndef MOP_MILP_FORMULATION_ROOT_CUTS_H
#define MOP_MILP_FORMULATION_ROOT_CUTS_H

#include "milp/formulation/hull_separation.h"

/*
 * Solves the relaxation and adds the separator's cuts, until it has none. The MILP then gains those that its
 * bound rests on. If the loop ends early, as the context expires, it warns;
 * the MILP has the same optimum in any case.
 */
MUST_CHECK bool milp_add_root_cuts(struct milp *milp, const struct separator *separator,
                                   const struct context *context, struct error *error);

#endif
