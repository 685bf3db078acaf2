/*
 * The relaxation of the products, with linking constraints (Section 3.3.2). A product gets a partition into
 * boxes, and the partitions agree on each monomial that divides several of them:
 *
 *     LINKING_FULL        LINK1, (3.14), Theorem 8  on the weight of each of its vertices
 *     LINKING_AGGREGATED  LINK2, (3.15), Theorem 9  on its value, which is a linking variable
 *
 * The theorems as printed leave out the whole intersection of two terms. It is linked too, as in Example 7.
 */
#ifndef MOP_RELAX_LINK_MONOMIALS_H
#define MOP_RELAX_LINK_MONOMIALS_H

#include "relax/builder.h"

MUST_CHECK bool link_monomials(struct relax_builder *builder, struct error *error);

#endif
