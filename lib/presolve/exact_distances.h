/*
 * Exact distances. The hidden variable d of a distance (compose/distance.h) has only floors, d >= f[k], so it
 * can exceed the largest of them. That does no harm while nothing gains from a larger d. Otherwise d gets
 * ceilings too, by the big-M formulation of a maximum:
 *
 *     d <= f[k] + M[k] off[k],  with off[k] = 0 for at least one k.
 *
 * For one number's |x - r| the off[k] are trees, which say on which side of r it is; else they are hidden
 * binaries. The M[k] come from the bounds, so files hold only the floors, and ceilings are added to solve.
 */
#ifndef MOP_PRESOLVE_EXACT_DISTANCES_H
#define MOP_PRESOLVE_EXACT_DISTANCES_H

#include "model/model.h"

/*
 * Adds ceilings wherever the objective or a constraint may gain from a larger distance; other models stay as
 * they are, and so do presolved ones, which have them. Fails, naming that place, if a feature lacks the
 * bounds for it.
 */
MUST_CHECK bool model_make_distances_exact(struct model *model, struct error *error);

/* Whether that would change the model, or fail. */
bool model_needs_exact_distances(const struct model *model);

#endif
