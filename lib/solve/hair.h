/*
 * An LP cannot say "strictly", so a value is kept a hair away from a threshold that it must not touch. A
 * cell that meets the rows only on its open boundary is then infeasible, as it should be.
 */
#ifndef MOP_SOLVE_HAIR_H
#define MOP_SOLVE_HAIR_H

#include "model/grid.h"
#include "model/propagate.h"

/* The width of a hair, relative to the size of a variable; and a width that LPs cannot blur. */
#define HAIR 1e-9
#define CLEARANCE 1e-6

/* The middle size of a variable's thresholds; 0 if it has none to speak of. */
double hair_scale(const struct axis *axis);

/* The values of a run of cells, `margin` away from its open ends. `scale` is the size of the variable. */
struct interval hair_interval(const struct grid *grid, uint32_t variable, struct run run, double scale,
                              double margin);

#endif
