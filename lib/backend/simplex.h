/* The simplex method in floating point, by Clp. Nothing that it reports is proved. */
#ifndef MOP_BACKEND_SIMPLEX_H
#define MOP_BACKEND_SIMPLEX_H

#include "backend/lp_data.h"

struct simplex;

/*
 * Borrows the data, to which rows may be added. coin_load must have succeeded. With `has_units`, the program
 * is scaled by its columns' units and solved to SIMPLEX_TOLERANCE; otherwise Clp does as it likes.
 */
NEVER_NULL struct simplex *simplex_new(const struct lp_data *data, bool has_units);

/* Takes NULL too. */
void simplex_free(struct simplex *simplex);

/* The next solve is by the dual method, from there. The basis need not be one: Clp mends it. */
void simplex_set_basis(struct simplex *simplex, const uint8_t *basis_statuses);

/* Starts from the last basis: by the dual method, unless the costs have changed or `primal` is set. */
enum lp_status simplex_solve(struct simplex *simplex, bool primal, double time_limit,
                             struct lp_vertex *vertex);

/* After LP_INFEASIBLE: sets a multiplier for each row, up to a common sign. False if Clp has none. */
bool simplex_ray(const struct simplex *simplex, double *multipliers);

/*
 * Solves the two linear systems of the last basis. Given the activities of the tight rows and the costs of
 * the basic columns, it leaves the prices in `by_row` and the basic columns' values in `by_column`; or
 * returns false.
 */
bool simplex_solve_basis(struct simplex *simplex, double *by_row, double *by_column);

/* What a row is divided by. */
double simplex_row_unit(const struct simplex *simplex, size_t row);

/* The pivots of all solves so far. */
size_t simplex_iterations(const struct simplex *simplex);

#endif
