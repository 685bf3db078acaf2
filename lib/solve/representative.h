/* A representative value for a run of cells: a number that a person can use. */
#ifndef MOP_SOLVE_REPRESENTATIVE_H
#define MOP_SOLVE_REPRESENTATIVE_H

#include "model/cells/grid.h"

/* The values of a run of cells, as they are shown. An end is infinite where there is none. */
struct range {
    double lower, upper;
    bool lower_open;
};

struct range representative_range(const struct grid *grid, uint32_t variable, struct run run);

/* A short number in the run, well away from its thresholds; or its first category; or NaN for missing. */
double representative_value(const struct grid *grid, uint32_t variable, struct run run);

#endif
