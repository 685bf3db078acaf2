/*
 * A linear program in Clp, to be changed and solved again from its last basis. One thread uses it at a time.
 */
#ifndef MOP_MILP_LP_H
#define MOP_MILP_LP_H

#include "model/propagate.h"

enum lp_status { LP_OPTIMAL, LP_INFEASIBLE, LP_UNBOUNDED, LP_FAILED };

/* It always minimises. Bounds and limits may be infinite. */
struct lp;

/*
 * Columns without costs or bounds, and no rows. coin_load must have succeeded. With `exact`, the caller has
 * scaled the program so that its values and coefficients are near 1, and gets tolerances of 1e-10.
 */
NEVER_NULL struct lp *lp_new(size_t columns, bool exact);

/* Takes NULL too. */
void lp_free(struct lp *lp);

/* Rows are numbered from 0. A column comes at most once in a row. */
void lp_add_row(struct lp *lp, const struct entry *entries, size_t count, struct interval limits);

void lp_set_bounds(struct lp *lp, size_t column, struct interval bounds);
void lp_set_limits(struct lp *lp, size_t row, struct interval limits);
void lp_set_cost(struct lp *lp, size_t column, double cost);

/* LP_FAILED once deadline_clock has passed `time_limit`, and on numerical trouble. */
enum lp_status lp_solve(struct lp *lp, double time_limit);

/* After LP_OPTIMAL. The solution lasts until the next change. */
const double *lp_solution(const struct lp *lp);
const double *lp_prices(const struct lp *lp); /* the dual solution, by row */
double lp_value(const struct lp *lp);

/*
 * A lower bound that owes nothing to the solver's accuracy, after any solve: its prices y bound the costs by
 * y A x + (c - y A) x, over the limits and the bounds. Sets the reduced costs c - y A.
 */
double lp_safe_bound(const struct lp *lp, double *reduced);

/* A basis has a standing for each column, and then for each row. */
enum standing { STANDING_BASIC = 1, STANDING_UPPER, STANDING_LOWER };

/* The next solve is by the dual method, from there. The basis need not be one: Clp mends it. */
void lp_set_basis(struct lp *lp, const uint8_t *standings);
void lp_get_basis(const struct lp *lp, uint8_t *standings);

/* The pivots of all solves so far. */
size_t lp_iterations(const struct lp *lp);

#endif
