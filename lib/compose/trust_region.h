/*
 * A trust region: the convex hull of the rows a[i] of a table. With a hidden weight u[i] >= 0 for each,
 *
 *     sum of u[i] = 1,    x = sum of u[i] a[i]
 *
 * A category stands for its indicators, so only the rows that share the point's categories have weight.
 */
#ifndef MOP_COMPOSE_TRUST_REGION_H
#define MOP_COMPOSE_TRUST_REGION_H

#include "base/context.h"
#include "io/dialect.h"
#include "model/model.h"

/* Constrains the variables that have columns. Rows that lack a value or a listed label are left out. */
MUST_CHECK bool trust_region_add_hull(struct model *model, const char *path, const struct dialect *dialect,
                                      const struct context *context, struct error *error);

#endif
