/*
 * lib/relax replaces the products of a model by a piecewise polyhedral relaxation, which is a linear model.
 * It follows Chapter 3 of J. Kim's thesis (2022). This folder cites its theorems and equations by number, and
 * moprelax(1) has the mathematics in brief.
 *
 *     breakpoints.h      the discretization points of each factor, and their adaptive refinement
 *     box_partition.h    the boxes of one monomial, with a convex-combination weight for each vertex
 *     formulations.h     the rows that confine those weights to one box
 *     link_monomials.h   a partition for each product, and the linking constraints between them
 *     power_envelopes.h  tangents and secants of powers
 *     relax_leaves.h     trees with linear or curved leaves
 *     builder.h          what those share
 *     relax_model.h      the work of moprelax
 */
#ifndef MOP_RELAX_RELAX_H
#define MOP_RELAX_RELAX_H

#include "base/context.h"
#include "relax/breakpoints.h"

enum relax_formulation { RELAX_IPPR1, RELAX_SOS, RELAX_VERTEX, RELAX_FLOW, RELAX_IPPR2 };
enum linking { LINKING_AGGREGATED, LINKING_FULL, LINKING_NONE };

/* Whether a formulation takes any partition into boxes, and not just a grid. */
static inline bool relax_takes_boxes(int formulation)
{
    return formulation == RELAX_FLOW || formulation == RELAX_IPPR2;
}

struct relax_method {
    int formulation, linking; /* full linking needs a grid */
    bool regular;             /* refine each partition to a grid */
    bool leaves;              /* linear leaves too get corners; curved ones always do */
    long tangents;            /* on each convex side of a power; at least 2 */
    double zoom;              /* for breakpoints_zoom */
};

struct relax_method relax_default_method(void);

/*
 * The auxiliary model, whose variables keep their numbers, with the relaxation added. Every point of the
 * source extends to one of it. NULL if it would be too large; else the caller frees it.
 */
struct model *relax_build(const struct breakpoints *breakpoints, const struct relax_method *method,
                          const struct context *context, struct error *error);

#endif
