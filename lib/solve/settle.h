/* The best values that a settler's program allows, by a plain branch and bound on its LP. */
#ifndef MOP_SOLVE_SETTLE_H
#define MOP_SOLVE_SETTLE_H

#include "solve/settler.h"

/* Finds the best values within the runs, whole where they must be, and writes them into `point`. */
enum lp_status settle(struct settler *settler, double *point);

/* The same, with the integers held at their values in `point`. */
enum lp_status settle_reals(struct settler *settler, double *point);

#endif
