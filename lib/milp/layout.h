/*
 * The columns that stand for a model's variables. They come first, and are the same in every formulation
 * that works on cells:
 *
 *     k       fixed at 1; it carries the objective's constant
 *     xV      the value of variable V, if a linear term reads it
 *     bV_J    binary: "V lies in one of its first J cells", for a number or one of two categories;
 *             "V is its Jth category" otherwise
 *
 * Branching on the first kind of binary halves a range, and any run of cells is the difference of two.
 */
#ifndef MOP_MILP_LAYOUT_H
#define MOP_MILP_LAYOUT_H

#include "milp/milp.h"
#include "model/grid.h"

struct placement {
    uint32_t value;        /* the column xV, or NONE */
    uint32_t first_binary; /* the column bV_1 */
    bool stepped;          /* the binaries are of the first kind */
};

/* Borrows the grid. */
struct layout {
    const struct grid *grid;
    struct placement *placements; /* by variable */
};

/*
 * Adds these columns to an empty program, with the rows that order the binaries and keep each value in its
 * cell. A value lies at least `epsilon` above a threshold that it must exceed. That takes finite bounds,
 * and fails without them. Free the layout even then.
 */
MUST_CHECK bool layout_build(struct layout *layout, struct milp *milp, const struct program *program,
                             const struct grid *grid, double epsilon, struct error *error);
void layout_free(struct layout *layout);

/* Adds to the current row `coefficient` times the indicator of a set of cells. */
void layout_add_cells(const struct layout *layout, struct milp *milp, double coefficient, uint32_t variable,
                      struct cells cells);

/* The cell of a variable that has the most weight in a solution. */
uint32_t layout_read_cell(const struct layout *layout, uint32_t variable, const double *solution);

#endif
