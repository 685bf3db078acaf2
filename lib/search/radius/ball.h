/*
 * A model within one radius: without the floors of the features that are not coupled, and with its trees
 * pruned to the cells that those features can enter. Such a feature keeps all its values, and in a cell that
 * it cannot enter it acts as in one that it can.
 *
 * A coupled feature keeps its floors and its thresholds, as a bound could not say that a threshold is strict.
 */
#ifndef MOP_SEARCH_RADIUS_BALL_H
#define MOP_SEARCH_RADIUS_BALL_H

#include "search/radius/floors.h"

/* It shares names and rows with the floors' task, and must stay where it is. */
struct ball {
    const struct floors *floors;
    run_list *region; /* by variable: the cells of the task's grid that it can enter */
    struct model model;
    struct grid grid;
    struct program program; /* with the task's objective */
};

/* For the cells whose entry radius is at most `radius`. The variable t is kept within `range`. */
void ball_open(struct ball *ball, const struct floors *floors, double radius, struct interval range);
void ball_close(struct ball *ball);

/* Exchanges a row for the last one, which the caller can then leave out by the counts. */
void ball_move_row_last(struct ball *ball, size_t row);

/* Makes a point of the ball one of the task, with the same leaves and a radius as small as comes easily. */
void ball_map_point(const struct ball *ball, double *point);

#endif
