/*
 * A search for any point of a ball. The largest forest that a row limits becomes the objective, with that
 * limit as its cutoff, so the box search brings its bounds and heuristics to bear on it. The first point ends
 * the search.
 */
#ifndef MOP_SEARCH_RADIUS_BALL_SEARCH_H
#define MOP_SEARCH_RADIUS_BALL_SEARCH_H

#include "search/radius/ball.h"

/*
 * Gives the outcome a point that meets the ball's rows. If it is complete without one, there is none.
 * `work_limit` is the box search's. The ball's objective is lost.
 */
MUST_CHECK bool ball_find_point(struct ball *ball, size_t work_limit, struct outcome *outcome,
                                struct error *error);

/* Gives it the best point by the task's objective, of those that score more than `cutoff`. */
MUST_CHECK bool ball_find_best(const struct ball *ball, double cutoff, struct outcome *outcome,
                               struct error *error);

#endif
