/* Polynomials in binary variables, as loose faces: a product is 1 on the face where all its factors are. */
#ifndef MOP_PRESOLVE_BINARY_PRODUCTS_H
#define MOP_PRESOLVE_BINARY_PRODUCTS_H

#include "base/context.h"
#include "model/model.h"

/*
 * Where an output, a constraint or the objective has a product or a power of binary variables, moves all its
 * binary terms into loose faces. The last two get an output for that. A product becomes one face, however
 * many use it. No value changes, but for rounding.
 */
void model_lift_products(struct model *model);

/* Whether, outside its leaves, it has products or powers that lifting would leave. */
bool model_has_products(const struct model *model);

/* Whether it has such products, or leaves with terms: neither is linear in the indicators of the faces. */
bool model_is_spatial(const struct model *model);

/* Reads a model and lifts its products, as every tool does that works on faces. NULL on a fault. */
struct model *model_read_lifted(const char *path, const struct context *context, struct error *error);

/* The same for a model that is to be optimised, whose distances are made exact too. */
struct model *model_read_to_optimize(const char *path, const struct context *context, struct error *error);

#endif
