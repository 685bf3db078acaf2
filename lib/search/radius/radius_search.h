/*
 * lib/search/radius is the engine for a largest change, such as the distance in the maximum norm: bisection
 * on the radius, with a search for any point at each step.
 *
 *   floors         the structure, and the finitely many radii at which a cell comes within reach
 *   ball           the model pruned to one radius
 *   ball_search    one step, by the box search
 *
 * A step without a point raises the bound to the next radius. Steps near the optimum cost the most, so each
 * has a limit on its work. One that reaches it is followed by a step nearer to the best point, and the limit
 * grows only when the very next radius reaches it. Where other rows couple the features, the optimum may lie
 * between two radii, and a last box search finds it there.
 */
#ifndef MOP_SEARCH_RADIUS_RADIUS_SEARCH_H
#define MOP_SEARCH_RADIUS_RADIUS_SEARCH_H

#include "search/task.h"

/* Whether the task has that structure and several radii, wants one point, and is no shard. */
bool radius_search_suits(const struct task *task);

/* It leaves any other task to the box search. */
MUST_CHECK bool radius_search(const struct task *task, struct outcome *outcome, struct error *error);

#endif
