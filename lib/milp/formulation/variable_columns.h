/*
 * The columns that stand for a model's variables. They come first, and a name means the same in every
 * formulation:
 *
 *     k       fixed at 1; it carries the objective's constant
 *     xV      the value of variable V, if a linear term reads it
 *     uV      in place of xV, that value in other units: see column_units.h
 *     bV_J    binary: "V lies in one of its first J cells", for a number or one of two categories;
 *             "V is its Jth category" otherwise
 *     cV      the number of V's cell, from 1
 *
 * Branching on the first kind of binary halves a range, and any run of cells is the difference of two.
 *
 * The formulations that take faces for boxes give a number a coordinate in place of its binaries: xV if it
 * has that column, and otherwise cV, which needs neither bounds nor an epsilon.
 */
#ifndef MOP_MILP_FORMULATION_VARIABLE_COLUMNS_H
#define MOP_MILP_FORMULATION_VARIABLE_COLUMNS_H

#include "backend/milp.h"
#include "base/context.h"
#include "milp/formulation/column_units.h"
#include "model/cells/grid.h"
#include "model/linear/propagate.h"

struct placement {
    uint32_t value;            /* the column xV or uV, or NONE */
    uint32_t coordinate;       /* that column or cV, where there are no binaries; else NONE */
    uint32_t first_binary;     /* the column bV_1 */
    bool stepped;              /* the binaries are of the first kind */
    struct column_units units; /* of the value's column; all below is in the variable's own */
    struct interval bounds;
    bool in_trees;   /* a block tests or reads it */
    bool coupled;    /* a row ties the value to other values, or to trees */
    double epsilon;  /* the value keeps this far from a threshold that it must not touch */
    bool chosen;     /* by margin_choose; otherwise the margin is above each threshold */
    bool open_below; /* the source library tests x < t */
};

/* Borrows the grid. */
struct layout {
    const struct grid *grid;
    struct placement *placements; /* by variable */

    /* formulate sets these, when it rescales. */
    uint32_t uneven_row;    /* the first of the program's that solvers cannot be trusted with; or NONE */
    bool rows_have_margins; /* at a strict limit */
    int objective_exponent; /* the objective is multiplied by this power of ten */
};

struct layout_options {
    double epsilon;    /* NaN to choose one for each variable */
    const bool *boxed; /* by variable: it is to get a coordinate, if that can keep its cells apart; or NULL */
    bool rescale;      /* values may get other units */
    const struct context *context; /* for notices about coordinates */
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

/* What a run of cells allows a variable that has a value. The ends cross if the bounds leave nothing. */
struct interval layout_values(const struct layout *layout, uint32_t variable, struct run run);

/* The same for the value's column, or else for cV. */
struct interval layout_span(const struct layout *layout, uint32_t variable, struct run run);

/* Adds to the current row `coefficient` times the value of a variable. */
void layout_add_value(const struct layout *layout, struct milp *milp, double coefficient, uint32_t variable);

/* The indicator of a run of cells in a solution. It needs binaries. */
double layout_weight(const struct layout *layout, uint32_t variable, struct run run, const double *solution);

/* The cell of a variable that has the most weight in a solution, or is nearest to its coordinate. */
uint32_t layout_read_cell(const struct layout *layout, uint32_t variable, const double *solution);

#endif
