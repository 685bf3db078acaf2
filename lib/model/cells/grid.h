/*
 * lib/model/cells sees a model as a multilinear function over a product of simplices (Theorem 1 of Kim's
 * thesis). A variable's cells are the vertices of a simplex, and a leaf is a face of the product.
 *
 * The simplices of a model. The thresholds that its blocks use cut each variable into cells, on which every
 * condition is constant. No cell is empty: thresholds that bounds or integrality make idle are left out.
 */
#ifndef MOP_MODEL_CELLS_GRID_H
#define MOP_MODEL_CELLS_GRID_H

#include "model/cells/runs.h"
#include "model/model.h"

/* Which values get cells. */
enum grid_reach {
    GRID_VALUES,  /* numbers and listed categories */
    GRID_MISSING, /* also missing values, of the variables that only conditions read */
    GRID_ALL      /* all that the model is defined at */
};

/* The cells of values come first, in order: cell j of a number is cuts[j - 1] < x <= cuts[j]. */
struct axis {
    number_list cuts;
    uint32_t value_cells;
    uint32_t other_cell, missing_cell; /* NONE if there is none */
    uint32_t cells;                    /* 0 if the bounds cross */
};

/* Borrows the model, which must not change. */
struct grid {
    const struct model *model;
    struct axis *axes; /* by variable */
    size_t count;
};

void grid_build(struct grid *grid, const struct model *model, enum grid_reach reach);
void grid_free(struct grid *grid);

/* These fail with FAULT_NO_POINT, naming the variable, if one has no value. */
MUST_CHECK bool grid_check_bounds(const struct grid *grid, struct error *error);
MUST_CHECK bool model_check_bounds(const struct model *model, struct error *error);

/* Appends the cells that meet a condition to `list`, and returns their number of runs. */
size_t grid_cells(const struct grid *grid, const struct block *block, const struct condition *condition,
                  run_list *list);

/* The reverse: stores a condition in `block` that just these cells meet. */
struct condition grid_condition(const struct grid *grid, struct block *block, uint32_t variable,
                                struct cells cells);

/* The cell of a value that the variable admits. */
uint32_t grid_locate(const struct grid *grid, uint32_t variable, double value);

/* The least and the greatest number in a cell of values. At most DBL_MAX in size. */
double grid_least(const struct grid *grid, uint32_t variable, uint32_t cell);
double grid_greatest(const struct grid *grid, uint32_t variable, uint32_t cell);

/* Some value in a cell of values or of missing ones, as a point has it. */
double grid_sample(const struct grid *grid, uint32_t variable, uint32_t cell);

#endif
