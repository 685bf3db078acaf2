/* Polynomials in binary variables, as loose faces: a product is 1 on the face where all its factors are. */
#ifndef MOP_PRESOLVE_BINARY_PRODUCTS_H
#define MOP_PRESOLVE_BINARY_PRODUCTS_H

#include "model/model.h"

/*
 * Where an output, a constraint or the objective has a product or a power of binary variables, moves all its
 * binary terms into loose faces. The last two get an output for that. A product becomes one face, however
 * many use it. No value changes, but for rounding.
 */
void model_lift_products(struct model *model);

/* Whether, outside its leaves, it has products or powers that lifting would leave. */
bool model_has_products(const struct model *model);

/* Whether it has products or powers there, and lifting would leave none. */
bool model_has_only_binary_products(const struct model *model);

/*
 * Whether it has products that lifting would leave, or leaves with terms: neither is linear in the indicators
 * of the faces.
 */
bool model_is_spatial(const struct model *model);

#endif
