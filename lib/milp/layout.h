/*
 * The columns that stand for a model's variables. They come first, and a name means the same in every
 * formulation:
 *
 *     k       fixed at 1; it carries the objective's constant
 *     xV      the value of variable V, if a linear term reads it
 *     bV_J    binary: "V lies in one of its first J cells", for a number or one of two categories;
 *             "V is its Jth category" otherwise
 *     cV      the number of V's cell, from 1
 *
 * Branching on the first kind of binary halves a range, and any run of cells is the difference of two.
 *
 * The formulations that take faces for boxes give a number a coordinate in place of its binaries: xV if it
 * has that column, and otherwise cV, which needs neither bounds nor an epsilon.
 */
#ifndef MOP_MILP_LAYOUT_H
#define MOP_MILP_LAYOUT_H

#include "milp/milp.h"
#include "model/grid.h"
#include "model/propagate.h"

struct placement {
    uint32_t value;        /* the column xV, or NONE */
    uint32_t coordinate;   /* the column xV or cV, where there are no binaries; else NONE */
    uint32_t first_binary; /* the column bV_1 */
    bool stepped;          /* the binaries are of the first kind */
    struct interval bounds;
    double epsilon; /* the value lies this far above a threshold that it must exceed */
};

/* Borrows the grid. */
struct layout {
    const struct grid *grid;
    struct placement *placements; /* by variable */
};

struct layout_options {
    double epsilon;    /* NaN for the default, which is wider for a coordinate */
    const bool *boxed; /* by variable: it is to get a coordinate, if that can keep its cells apart; or NULL */
};

/*
 * Adds these columns to an empty program, with the rows that order the binaries and keep each value in its
 * cell. That takes finite bounds, and fails without them. Free the layout even then. Every variable must
 * have a cell.
 */
MUST_CHECK bool layout_build(struct layout *layout, struct milp *milp, const struct program *program,
                             const struct grid *grid, struct layout_options options, struct error *error);
void layout_free(struct layout *layout);

/* Adds to the current row `coefficient` times the indicator of a set of cells. It needs binaries. */
void layout_add_cells(const struct layout *layout, struct milp *milp, double coefficient, uint32_t variable,
                      struct cells cells);

/* What a run of cells allows the column xV, or else cV. The ends cross if the bounds leave nothing. */
struct interval layout_span(const struct layout *layout, uint32_t variable, struct run run);

/* The indicator of a run of cells in a solution. It needs binaries. */
double layout_weight(const struct layout *layout, uint32_t variable, struct run run, const double *solution);

/* The cell of a variable that has the most weight in a solution, or is nearest to its coordinate. */
uint32_t layout_read_cell(const struct layout *layout, uint32_t variable, const double *solution);

#endif
