/*
 * lib/backend solves LPs and MIPs, and is the only folder that knows a solver's library. This header is for
 * LPs, and mip.h for MIPs.
 *
 * A linear program is changed and solved again from its last basis, by one thread at a time. This is the one
 * place where a solver's word becomes a fact. What the back end (simplex.h) reports is checked
 * (lp_certificate.h). If that fails it is refined (lp_refinement.h), or solved by the other method, and then
 * rationals decide (rational_simplex.h). What is still not proved is LP_UNKNOWN.
 */
#ifndef MOP_BACKEND_LP_H
#define MOP_BACKEND_LP_H

#include "backend/lp_data.h"
#include "base/context.h"

/* It always minimises. Bounds and limits may be infinite. */
struct lp;

/* What the caller relies on. LP_INFEASIBLE is always proved, and so is LP_UNBOUNDED except with LP_GUESS. */
enum lp_need {
    LP_GUESS, /* nothing more: the solution is the back end's, and there is no bound */
    LP_BOUND, /* lp_bound is near the optimum, and the solution is the back end's */
    LP_POINT, /* the solution meets the rows but for rounding, and owes no strict end to that */
    LP_EXACT, /* the solution is the exact one, rounded */
};

/*
 * Loads the back end, which takes longer than many a search. Safe on any thread; a second call does nothing.
 */
MUST_CHECK bool lp_load_backend(struct error *error);

/* Columns without costs or bounds, and no rows. lp_load_backend must have succeeded. */
NEVER_NULL struct lp *lp_new(size_t columns);

/* Takes NULL too. */
void lp_free(struct lp *lp);

/* Before the first solve: the sizes of the columns, as powers of two; or NULL if all are near 1. */
void lp_set_units(struct lp *lp, const double *units);

/* Rows are numbered from 0. A column comes at most once in a row. */
void lp_add_row(struct lp *lp, const struct entry *entries, size_t count, struct interval limits);

/* Appends columns. `rows` has their entries for each row, and numbers them from 0. The basis is kept. */
void lp_add_columns(struct lp *lp, const struct lp_column *columns, size_t count, const entry_list *rows);

/* Takes out the columns that are marked, and numbers the others anew. */
void lp_drop_columns(struct lp *lp, const bool *dropped);

/* The program as it stands. */
const struct lp_data *lp_view(const struct lp *lp);

/* These may be changed between solves, except for a column's unit and a row's end. */
struct lp_column *lp_column(struct lp *lp, size_t column);
struct lp_row *lp_row(struct lp *lp, size_t row);

/* LP_UNKNOWN once the context has expired, and where rationals would take too long. */
enum lp_status lp_solve(struct lp *lp, enum lp_need need, const struct context *context);

/* After any solve. They last until the next change, and the solution is within the bounds. */
const double *lp_solution(const struct lp *lp);
const double *lp_duals(const struct lp *lp);         /* the dual solution, by row */
const double *lp_reduced_costs(const struct lp *lp); /* at those duals, by column */

/* A proved lower bound on the costs, whatever the status; infinite if it is LP_INFEASIBLE or LP_UNBOUNDED. */
double lp_bound(const struct lp *lp);

/* Lowers both bounds by what columns outside the LP could gain. */
void lp_weaken_bound(struct lp *lp, double loss);

/* After LP_INFEASIBLE: the Farkas ray, with the signs of duals. NULL if the ends of some range cross. */
const double *lp_ray(const struct lp *lp);

/* Whether such multipliers prove the LP infeasible. If so, its bound is as after a solve. */
bool lp_refute(struct lp *lp, const double *multipliers);

/* The bound that the reduced costs belong to. It is weaker where rationals gave the other. */
double lp_dual_objective(const struct lp *lp);

/* Whether the solution's cost and the bound differ by rounding alone. */
bool lp_is_tight(const struct lp *lp);

/* The next solve is by the dual method, from there. The basis need not be one: it is mended. */
void lp_set_basis(struct lp *lp, const uint8_t *basis_statuses);
const uint8_t *lp_basis(const struct lp *lp);

/* The pivots of all solves in floating point so far. */
size_t lp_iterations(const struct lp *lp);

#endif
