/*
 * The LP back end: what a simplex library must provide, in floating point. clp.c implements it with Clp.
 * Nothing that it reports is proved, so the rest of the library goes through lp.h.
 */
#ifndef MOP_BACKEND_SIMPLEX_H
#define MOP_BACKEND_SIMPLEX_H

#include "backend/lp_data.h"
#include "base/context.h"

struct simplex;

/* Makes the library ready. Safe on any thread; a second call does nothing. */
MUST_CHECK bool simplex_load(struct error *error);

/*
 * Borrows the data, to which rows may be added. simplex_load must have succeeded. With `has_units`, the
 * program is scaled by its columns' units and solved to SIMPLEX_TOLERANCE; otherwise the library does as it
 * likes.
 */
NEVER_NULL struct simplex *simplex_new(const struct lp_data *data, bool has_units);

/* Takes NULL too. */
void simplex_free(struct simplex *simplex);

/* The next solve is by the dual method, from there. The basis need not be one: it is mended. */
void simplex_set_basis(struct simplex *simplex, const uint8_t *basis_statuses);

/* Starts from the last basis: by the dual method, unless the costs have changed or `primal` is set. */
enum lp_status simplex_solve(struct simplex *simplex, bool primal, const struct context *context,
                             struct lp_vertex *vertex);

/* After LP_INFEASIBLE: sets a multiplier for each row, up to a common sign. False if there are none. */
bool simplex_ray(const struct simplex *simplex, double *multipliers);

/*
 * Solves the two linear systems of the last basis. Given the activities of the tight rows and the costs of
 * the basic columns, it leaves the duals in `by_row` and the basic columns' values in `by_column`; or
 * returns false.
 */
bool simplex_solve_basis(struct simplex *simplex, double *by_row, double *by_column);

/* What a row is divided by. */
double simplex_row_unit(const struct simplex *simplex, size_t row);

/* The pivots of all solves so far. */
size_t simplex_iterations(const struct simplex *simplex);

#endif
