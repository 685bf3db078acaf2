/*
 * Substitution of a variable v that a row defines as a polynomial d of other things, if no block tests v and
 * it is in no product.
 *
 * The objective's variable is in the objective and in one row, which is an equation, or an inequality that
 * the objective presses v against. Bounds on v that d may break become the limits of that row. An inequality
 * needs d to keep the bound that v is pressed towards.
 *
 * Any other variable needs an equation, and must be free or implied free. It goes into other rows only if d
 * is short and linear, its coefficients are exact quotients, and its terms cannot cancel unless they are
 * whole. So those rows keep their sizes, and with them their tolerances.
 *
 * An integer needs a d that is always whole.
 */
#ifndef MOP_PRESOLVE_DEFINED_VARIABLES_H
#define MOP_PRESOLVE_DEFINED_VARIABLES_H

#include "presolve/reduction.h"

size_t presolve_defined_variables(struct presolver *presolver);

#endif
