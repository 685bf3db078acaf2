/*
 * Feasibility-based bound tightening for products, by interval arithmetic: what their factors allow them, and
 * what they allow their factors.
 */
#ifndef MOP_MODEL_LINEAR_PROPAGATE_PRODUCTS_H
#define MOP_MODEL_LINEAR_PROPAGATE_PRODUCTS_H

#include "model/linear/auxiliary.h"
#include "model/linear/propagate.h"

/* By output: an interval that holds the plain sum of its blocks, within `bounds`. The caller frees them. */
NEVER_NULL struct interval *model_sum_ranges(const struct model *model, const struct interval *bounds);

/*
 * No margin beyond this one, upwards for a `direction` of 1 and downwards for -1, keeps a link from passing
 * `value`. It is envelope_reach but for rounding, and much quicker.
 */
double link_reach(struct link link, double value, double direction);

struct interval power_range(struct interval base, uint32_t exponent);
struct interval powers_range(struct powers powers, const struct interval *bounds);

/* The product of all factors but one, which may be NULL. */
struct interval powers_range_without(struct powers powers, const struct power *left_out,
                                     const struct interval *bounds);

/*
 * One pass over the auxiliary variables, in both directions. No point is lost at which each is its product or
 * link.
 */
enum propagation propagate_products(const struct auxiliary_model *auxiliary, struct interval *bounds);

/*
 * What `limits` on a form leave to its linear terms, rounded outwards, when its sums of blocks lie in `sums`.
 */
struct interval form_linear_limits(const struct form *form, struct interval limits,
                                   const struct interval *sums);

/* propagate_row, for a form whose sums of blocks lie in `sums`. */
enum propagation propagate_form(const struct model *model, const struct form *form, struct interval limits,
                                const struct interval *sums, struct interval *bounds);

#endif
